.PHONY: test-system

# ARGS may name CPUs (amd64, arm64) and stories (fresh, upgrade).
test-system: .venv/run.done
	@tools/need-packages qemu-system-x86 qemu-system-arm qemu-utils mmdebstrap debian-archive-keyring fakeroot \
		e2fsprogs kmod cpio git
	$(PIP) packaging 'tomli; python_version < "3.11"'
	$(BIN)/python -m tests.system $(ARGS)
