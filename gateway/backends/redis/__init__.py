"""What a fleet shares through Redis or Valkey: key records, limits and change notices."""
