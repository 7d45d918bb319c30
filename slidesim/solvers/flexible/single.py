"""One case of Newmark's flexible block, from the record to the slip in one kernel.

It calls the same response and the same integrators as a batch. It leaves out the grouping, the
tables and the threads, which cost a single case several times more than its mechanics do.
"""

import numpy as np

from slidesim.core.errors import InputError
from slidesim.core.jit import array_builder, formula, kernel
from slidesim.core.units import FloatArray
from slidesim.geometry.body import Blocks, Rules
from slidesim.geometry.flexible_mass import circular_frequency, total_damping
from slidesim.geometry.newmark import UNIT_WEIGHT
from slidesim.joints.base import FRESH
from slidesim.joints.patch import blank_patch
from slidesim.joints.state import Law
from slidesim.solvers.case import Case
from slidesim.solvers.flexible.coupled import Coupled, followable
from slidesim.solvers.flexible.mode import Mode
from slidesim.solvers.flexible.response import respond
from slidesim.solvers.flexible.soil import settle
from slidesim.solvers.ground import Aim
from slidesim.solvers.integrators import Integrator, shake_record
from slidesim.solvers.rigid.block import Block
from slidesim.solvers.rigid.whole_record import slide_record
from slidesim.solvers.slammer import SlammerCoupled, SlammerDecoupled
from slidesim.solvers.state import Solution, State, starting_state

_START, _NO_PATCH = starting_state(FRESH), blank_patch()

Layer = tuple[float, float, float, float]  # H, Vs, the base's Vs, and the soil's own damping


def solve_single(case: Case, polarity: str) -> Solution:
    """As `solve`, for one such case under one horizontal. Its state holds floats, not arrays."""
    body, (excitation,) = case.model.body, case.excitations
    if not (isinstance(body, Blocks) and case.flexibility):
        raise TypeError("solve_single takes a flexible block")
    mass, coupled, equivalent_linear = case.flexibility
    (record,), dt = excitation.record.horizontals, excitation.record.dt
    scale, velocity, damping = excitation.aimed(polarity).first, mass.velocity, mass.damping
    if equivalent_linear:
        try:
            velocity, damping = settle(mass, record, dt, abs(scale), case.exact)
        except InputError as error:
            raise error.within(case.name) from None
    layer = (mass.height, velocity, mass.base_velocity, damping)
    state = _KERNELS[coupled, case.exact](body.law, body.rules, layer, record, dt, scale)
    return Solution(state, [], {"final_vs": velocity})


@formula
def _mode_of(layer: Layer) -> Mode:
    height, velocity, base_velocity, damping = layer
    omega = circular_frequency(height, velocity)
    return Mode(omega, total_damping(damping, velocity, base_velocity))


@array_builder
def _shaken_by(integrator: Integrator, law: Law, rules: Rules, scale: float) -> State:
    aim, history = Aim(scale, 0.0, 0.0), np.empty((0, 0))
    return shake_record(integrator, law, rules.two_way > 0, aim, _START, 0.0, history)


@kernel
def _decoupled(
    law: Law, rules: Rules, layer: Layer, record: FloatArray, dt: float, scale: float
) -> State:
    mean = respond(record, np.empty(0), dt, _mode_of(layer), True, False).mean
    block, aim = Block(law, UNIT_WEIGHT, rules, _NO_PATCH), Aim(scale, 0.0, 0.0)
    return slide_record(block, mean, aim, _START, 0.0, np.empty((0, 0)))


@kernel
def _coupled(
    law: Law, rules: Rules, layer: Layer, record: FloatArray, dt: float, scale: float
) -> State:
    mode = followable(_mode_of(layer), dt)
    response = respond(record, np.empty(0), dt, mode, True, True)
    return _shaken_by(Coupled(response.mean, response.modal, mode), law, rules, scale)


@kernel
def _slammer_decoupled(
    law: Law, rules: Rules, layer: Layer, record: FloatArray, dt: float, scale: float
) -> State:
    mean = respond(record, np.empty(0), dt, _mode_of(layer), False, False).mean
    return _shaken_by(SlammerDecoupled(mean), law, rules, scale)


@kernel
def _slammer_coupled(
    law: Law, rules: Rules, layer: Layer, record: FloatArray, dt: float, scale: float
) -> State:
    return _shaken_by(SlammerCoupled(record, dt, _mode_of(layer)), law, rules, scale)


# By whether the method is coupled, and whether the scheme is exact.
_KERNELS = {
    (False, True): _decoupled,
    (True, True): _coupled,
    (False, False): _slammer_decoupled,
    (True, False): _slammer_coupled,
}
