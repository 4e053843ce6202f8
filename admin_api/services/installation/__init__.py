"""What belongs to the installation as a whole: set-up, backups, signing keys and the audit."""
