"""From PyTorch weights to a .tflite file and its manifest."""
