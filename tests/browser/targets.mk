.PHONY: test-browser benchmark-page

test-browser: .venv/browser.done
	$(BIN)/pytest -q tests/browser/test_*.py $(ARGS)

benchmark-page: .venv/browser.done
	$(BIN)/python -m tests.browser.cost

.venv/browser.done: .venv/test.done
	@command -v chromium >/dev/null || tools/need-packages chromium
	$(PIP) -e '.[browser]'
	@touch $@
