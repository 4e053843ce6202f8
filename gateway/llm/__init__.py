"""What is known of LLM APIs. No I/O."""
