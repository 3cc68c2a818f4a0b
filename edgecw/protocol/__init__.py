"""The JSON messages, the transmissions that they make up, and a client for them."""
