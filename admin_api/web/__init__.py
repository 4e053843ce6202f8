"""What HTTP surfaces share: who is calling, parsing, paging and errors."""
