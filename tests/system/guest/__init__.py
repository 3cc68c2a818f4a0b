"""What runs inside the guest, as root, on its own Python."""
