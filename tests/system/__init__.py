"""The installer and the service, in a Debian guest under QEMU. `make test-system` runs it; pytest does not."""
