"""Letters into each station's text: channels, squelch, words, following and skimming."""
