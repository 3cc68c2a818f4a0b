"""Copies trained layers into a TFLite graph."""

from __future__ import annotations

from torch import Tensor, nn

from edgecw.units import Array
from tools.export.graph import Graph
from tools.train.layers import Conv


def values(weight: Tensor) -> Array:
    return weight.detach().numpy().copy()


def conv(graph: Graph, x: int, layer: Conv) -> int:
    norm = layer.norm
    assert norm.running_var is not None and norm.running_mean is not None
    gain = norm.weight / (norm.running_var + norm.eps).sqrt()
    filters = layer.filters() * gain[:, None, None, None]
    return graph.conv(x, values(filters), values(norm.bias - gain * norm.running_mean), layer.stride, relu=True)


def linear(graph: Graph, x: int, layer: nn.Linear) -> int:
    return graph.dense(x, values(layer.weight), values(layer.bias))


def lstm_weights(layer: nn.LSTM, name: str) -> tuple[Array, Array, Array]:
    from_input, from_state, *biases = (
        values(getattr(layer, f"{part}_{name}")) for part in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
    )
    return from_input, from_state, biases[0] + biases[1]


def bilstm(graph: Graph, image: int, layer: nn.LSTM) -> int:
    x = graph.reshape(image, [1, *graph.shape(image)[-2:]])
    for n in range(layer.num_layers):
        forward = graph.lstm(x, *lstm_weights(layer, f"l{n}"))
        backward = graph.lstm(graph.reverse(x, 1), *lstm_weights(layer, f"l{n}_reverse"))
        x = graph.join([forward, graph.reverse(backward, 1)], 2)
    return x
