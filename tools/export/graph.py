"""Builds a TFLite graph through LiteRT's schema classes.

TensorFlow's converter would need a Keras twin of every network, and its output would still need patching:
it clips the LSTM cell, and picks operator versions that tflite-runtime 2.13 refuses.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import flatbuffers
import numpy as np
from ai_edge_litert import schema_py_generated as schema

from edgecw.units import Array

_TYPES = {"float32": schema.TensorType.FLOAT32, "int32": schema.TensorType.INT32, "int8": schema.TensorType.INT8}
_ABSENT = -1


def _filled(table: Any, **fields: Any) -> Any:
    vars(table).update(fields)
    return table


def _signature(index: int, graph: Any) -> Any:
    inputs, outputs = (
        [_filled(schema.TensorMapT(), name=graph.tensors[tensor].name, tensorIndex=tensor) for tensor in tensors]
        for tensors in (graph.inputs, graph.outputs)
    )
    return _filled(schema.SignatureDefT(), signatureKey=graph.name, subgraphIndex=index, inputs=inputs, outputs=outputs)


class Graph:
    """Tensors are named by their index. With `quantize`, weights are stored and multiplied as int8."""

    def __init__(self, quantize: bool) -> None:
        self._quantize = quantize
        self._graphs: list[Any] = []
        self._buffers = [schema.BufferT()]
        self._codes: list[tuple[int, int]] = []

    @property
    def _graph(self) -> Any:
        return self._graphs[-1]

    def begin(self, name: str) -> None:
        """Start a graph that the runtime calls by `name`. Only the first may hold an `lstm`: no other is reset."""
        self._graphs.append(_filled(schema.SubGraphT(), tensors=[], operators=[], inputs=[], outputs=[], name=name))

    def shape(self, tensor: int) -> list[int]:
        return list(self._graph.tensors[tensor].shape)

    def _tensor(self, shape: Sequence[int], dtype: str = "float32", **fields: Any) -> int:
        index = len(self._graph.tensors)
        fields = {"name": str(index), **fields}
        self._graph.tensors.append(_filled(schema.TensorT(), shape=list(shape), type=_TYPES[dtype], **fields))
        return index

    def _constant(self, values: Array, **fields: Any) -> int:
        self._buffers.append(_filled(schema.BufferT(), data=np.frombuffer(values.tobytes(), np.uint8)))
        return self._tensor(values.shape, values.dtype.name, buffer=len(self._buffers) - 1, **fields)

    def _integers(self, values: Sequence[int]) -> int:
        return self._constant(np.array(values, np.int32))

    def _weights(self, values: Array, per_channel: bool = False) -> int:
        if not self._quantize:
            return self._constant(values)
        scale = np.abs(values).max(axis=tuple(range(per_channel, values.ndim)), keepdims=True) / 127 + 1e-12
        scales = _filled(schema.QuantizationParametersT(), scale=scale.ravel(), zeroPoint=np.zeros(scale.size, int))
        return self._constant(np.round(values / scale).astype(np.int8), quantization=scales)

    def _operator(
        self, name: str, inputs: list[int], shape: Sequence[int], kind: str = "", version: int = 1, **options: Any
    ) -> int:
        code = (getattr(schema.BuiltinOperator, name), version)
        if code not in self._codes:
            self._codes.append(code)
        output = self._tensor(shape)
        operator = _filled(schema.OperatorT(), opcodeIndex=self._codes.index(code), inputs=inputs, outputs=[output])
        if kind:
            operator.builtinOptionsType = getattr(schema.BuiltinOptions, f"{kind}Options")
            operator.builtinOptions = _filled(getattr(schema, f"{kind}OptionsT")(), **options)
        self._graph.operators.append(operator)
        return output

    def input(self, name: str, shape: Sequence[int]) -> int:
        self._graph.inputs.append(self._tensor(shape, name=name))
        return int(self._graph.inputs[-1])

    def output(self, name: str, tensor: int) -> None:
        self._graph.tensors[tensor].name = name
        self._graph.outputs.append(tensor)

    def conv(self, x: int, filters: Array, bias: Array, stride: tuple[int, int] = (1, 1), relu: bool = False) -> int:
        batch, height, width, _ = self.shape(x)
        return self._operator(
            "CONV_2D",
            [x, self._weights(filters, per_channel=True), self._constant(bias)],
            [batch, height // stride[0], width // stride[1], len(filters)],
            "Conv2D",
            5 if self._quantize else 1,
            padding=schema.Padding.SAME,
            strideH=stride[0],
            strideW=stride[1],
            fusedActivationFunction=schema.ActivationFunctionType.RELU if relu else 0,
        )

    def dense(self, x: int, weight: Array, bias: Array, relu: bool = False) -> int:
        """As a 1x1 convolution, because old runtimes have per-channel scales only for those."""
        *outer, channels = self.shape(x)
        image = self.reshape(x, [1, 1, int(np.prod(outer)), channels])
        return self.reshape(self.conv(image, weight[:, None, None], bias, relu=relu), [*outer, len(weight)])

    def lstm(self, x: int, from_input: Array, from_state: Array, bias: Array) -> int:
        """One direction of one layer, with gates in PyTorch's order. It keeps its state between calls."""
        batch, steps, _ = self.shape(x)
        size = from_state.shape[1]
        weights = [self._weights(gate) for matrix in (from_input, from_state) for gate in np.split(matrix, 4)]
        biases = [self._constant(gate) for gate in np.split(bias, 4)]
        state = [self._tensor([batch, size], isVariable=True) for _ in range(2)]
        return self._operator(
            "UNIDIRECTIONAL_SEQUENCE_LSTM",
            [x, *weights, *[_ABSENT] * 3, *biases, _ABSENT, _ABSENT, *state, *[_ABSENT] * 4],
            [batch, steps, size],
            "UnidirectionalSequenceLSTM",
            3 if self._quantize else 1,
            fusedActivationFunction=schema.ActivationFunctionType.TANH,
        )

    def reshape(self, x: int, shape: Sequence[int]) -> int:
        return x if self.shape(x) == list(shape) else self._operator("RESHAPE", [x, self._integers(shape)], shape)

    def reverse(self, x: int, axis: int) -> int:
        return self._operator("REVERSE_V2", [x, self._integers([axis])], self.shape(x))

    def cut(self, x: int, axis: int, start: int, size: int) -> int:
        shape = self.shape(x)
        begin = [0] * len(shape)
        begin[axis], shape[axis] = start, size
        return self._operator("SLICE", [x, self._integers(begin), self._integers(shape)], shape)

    def join(self, parts: list[int], axis: int) -> int:
        shape = self.shape(parts[0])
        shape[axis] = sum(self.shape(part)[axis] for part in parts)
        return self._operator("CONCATENATION", parts, shape, "Concatenation", axis=axis % len(shape))

    def add(self, a: int, b: int) -> int:
        return self._operator("ADD", [a, b], self.shape(a), "Add")

    def multiply(self, a: int, b: int) -> int:
        return self._operator("MUL", [a, b], self.shape(a), "Mul")

    def sigmoid(self, x: int) -> int:
        return self._operator("LOGISTIC", [x], self.shape(x))

    def tanh(self, x: int) -> int:
        return self._operator("TANH", [x], self.shape(x))

    def serialize(self) -> bytes:
        codes = [
            _filled(schema.OperatorCodeT(), builtinCode=code, deprecatedBuiltinCode=min(code, 127), version=version)
            for code, version in self._codes
        ]
        model = _filled(schema.ModelT(), version=3, operatorCodes=codes, subgraphs=self._graphs, buffers=self._buffers)
        model.signatureDefs = [_signature(index, graph) for index, graph in enumerate(self._graphs)]
        builder = flatbuffers.Builder(0)
        builder.Finish(model.Pack(builder), b"TFL3")
        return bytes(builder.Output())
