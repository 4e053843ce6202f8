"""The control plane's rules, transactions and audit."""
