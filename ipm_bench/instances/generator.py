"""A seeded generator of multicommodity flow LPs, in the manner of Mnetgen and of PDS.

Every commodity has its own copy of one network, and the copies are tied by joint capacities.
A flow is planted first, and supplies and capacities are set around it, so the LP is feasible.
All costs are positive, so it has an optimum.
"""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.random import RandomState  # its streams, unlike Generator's, never change
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, model_validator
from scipy import sparse

from ipm_bench.instances.instance import Instance
from ipm_bench.model import LinearProgram, Vector

MAX_COLUMNS = 100_000_000

_PREFIX = "generated-"
_WALK = 6  # arcs on the planted path of a shipment
_NODES_PER_SHIPMENT = 4

Numbers = NDArray[np.int64]


class GeneratorSpec(BaseModel):
    """The entry of a config that asks for a generated LP."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    generator: Literal["multicommodity"] = Field(description="The family of LPs.")
    layout: Literal["mnetgen", "pds"] = Field(
        "mnetgen", description="One random network, or a copy of it for each period."
    )
    nodes: int = Field(50, ge=2, description="Nodes of the network, in one period.")
    arcs: int | None = Field(
        None, ge=2, description="Arcs in one period: at least one a node, and by default four."
    )
    commodities: int = Field(4, ge=1, description="Commodities that share the network.")
    periods: int | None = Field(None, ge=1, description="Periods of layout pds; by default 10.")
    capacitated: float = Field(0.6, ge=0, le=1, description="Share of arcs with a joint capacity.")
    bounded: float = Field(0.3, ge=0, le=1, description="Share of flows with a bound of their own.")
    seed: int = Field(0, ge=0, lt=2**32, description="The same seed gives the same LP.")
    name: str | None = Field(
        None, min_length=1, max_length=100, description="Shown in tables, after 'generated-'."
    )

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.periods is not None and self.layout != "pds":
            raise ValueError("periods needs 'layout: pds'")
        if self._arcs < self.nodes:
            raise ValueError(f"arcs must be at least nodes ({self.nodes}), to connect the network")
        arcs = (self._arcs + self.nodes) * self._periods if self.layout == "pds" else self._arcs
        if (columns := arcs * self.commodities) > MAX_COLUMNS:
            raise ValueError(f"{columns:,} columns are past the limit of {MAX_COLUMNS:,}")
        return self

    @property
    def _arcs(self) -> int:
        return self.arcs or 4 * self.nodes

    @property
    def _periods(self) -> int:
        return self.periods or 10

    def instance(self) -> Instance:
        """The instance, under a name that always starts with ``generated-``."""
        name = (self.name or self._default_name()).removeprefix(_PREFIX)
        return Instance(name=_PREFIX + name, generate=self.build)

    def _default_name(self) -> str:
        sizes = [self.nodes, self._arcs, self.commodities]
        sizes += [self._periods] * (self.layout == "pds")
        shares = [
            f"-{key[0]}{getattr(self, key):g}"
            for key in ("capacitated", "bounded")
            if getattr(self, key) != GeneratorSpec.model_fields[key].default
        ]
        return f"{self.layout}-{'x'.join(map(str, sizes))}{''.join(shares)}-s{self.seed}"

    def build(self) -> LinearProgram:
        """The LP: a balance row for each commodity and node, then the joint capacities."""
        random = RandomState(self.seed)
        network = _random_network(self.nodes, self._arcs, random)
        if self.layout == "pds":
            network = _staged(network, self._periods)
        flow = _planted_flow(network, self.commodities, random)
        joint = np.flatnonzero(random.rand(network.arcs) < self.capacitated)
        capacity = _above(flow.sum(axis=0)[joint], random)
        upper = np.where(
            random.rand(flow.size) < self.bounded, _above(flow.ravel(), random), np.inf
        )
        cost = np.ceil(network.lengths * random.uniform(0.7, 1.3, flow.shape))

        incidence = network.incidence()
        supply = (incidence @ flow.T).T.ravel()
        balance = sparse.kron(sparse.identity(self.commodities), incidence, format="csr")
        chosen = sparse.identity(network.arcs, format="csr")[joint]
        sharing = sparse.kron(np.ones((1, self.commodities)), chosen, format="csr")
        return LinearProgram.from_arrays(
            cost.ravel(),
            sparse.vstack([balance, sharing]),
            row_lower=np.concatenate([supply, np.full(len(joint), -np.inf)]),
            row_upper=np.concatenate([supply, capacity]),
            upper=upper,
        )


@dataclass(frozen=True)
class _Network:
    nodes: int
    tails: Numbers
    heads: Numbers
    lengths: Vector

    @property
    def arcs(self) -> int:
        return len(self.tails)

    def incidence(self) -> sparse.csr_array:
        """+1 where an arc leaves a node, and −1 where it enters one."""
        ends, arcs = np.concatenate([self.tails, self.heads]), np.tile(np.arange(self.arcs), 2)
        signs = np.repeat([1.0, -1.0], self.arcs)
        return sparse.csr_array((signs, (ends, arcs)), shape=(self.nodes, self.arcs))


def _integers(random: RandomState, low: int, high: int, count: int) -> Numbers:
    return random.randint(low, high, count, dtype=np.int64)


def _random_network(nodes: int, arcs: int, random: RandomState) -> _Network:
    """A ring through all nodes, which connects them, and random chords."""
    tails = np.concatenate([np.arange(nodes), _integers(random, 0, nodes, arcs - nodes)])
    hops = np.concatenate([np.ones(nodes, np.int64), _integers(random, 1, nodes, arcs - nodes)])
    return _Network(nodes, tails, (tails + hops) % nodes, random.uniform(5, 100, arcs))


def _staged(network: _Network, periods: int) -> _Network:
    """The network through time: an arc takes one period, and so does a cheap wait at a node."""
    stay = np.arange(network.nodes)
    now = network.nodes * np.arange(periods)[:, np.newaxis]
    return _Network(
        nodes=network.nodes * (periods + 1),
        tails=(now + np.concatenate([network.tails, stay])).ravel(),
        heads=(now + network.nodes + np.concatenate([network.heads, stay])).ravel(),
        lengths=np.tile(np.concatenate([network.lengths, np.full(network.nodes, 2.0)]), periods),
    )


def _planted_flow(network: _Network, commodities: int, random: RandomState) -> Vector:
    """The flow, by commodity and arc, of shipments that all take a random walk at once."""
    leaving = np.argsort(network.tails, kind="stable")
    degree = np.bincount(network.tails, minlength=network.nodes)
    first = np.cumsum(degree) - degree

    commodity = np.repeat(np.arange(commodities), -(-network.nodes // _NODES_PER_SHIPMENT))
    node = network.tails[_integers(random, 0, network.arcs, len(commodity))]
    amount = _integers(random, 1, 21, len(commodity))
    flow = np.zeros((commodities, network.arcs))
    for _ in range(_WALK):
        moving = degree[node] > 0  # nothing leaves the last period
        commodity, node, amount = commodity[moving], node[moving], amount[moving]
        arc = leaving[first[node] + (random.rand(len(node)) * degree[node]).astype(np.int64)]
        np.add.at(flow, (commodity, arc), amount)
        node = network.heads[arc]
    return flow


def _above(load: Vector, random: RandomState) -> Vector:
    """Capacities a little over ``load``: tight enough to bind, and loose enough for an interior."""
    return load + _integers(random, 1, 11, len(load))
