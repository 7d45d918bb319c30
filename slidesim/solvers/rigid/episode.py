"""One spell of sliding of the rigid block, from rest until it stops or runs away."""

import math

from slidesim.core.jit import formula, inline_formula
from slidesim.core.units import GRAVITY, FloatArray
from slidesim.geometry.body import Rules
from slidesim.geometry.loads import Loads, between
from slidesim.joints.patch import Patch, covers
from slidesim.joints.state import (
    FORWARD_ADVANCE,
    Law,
    Wear,
    advance_on_side,
    is_advance,
    stage_of,
    worn,
)
from slidesim.solvers.ground import Aim, Ground
from slidesim.solvers.rigid.glide import Motion, glide
from slidesim.solvers.rigid.step import (
    SATURATED,
    Push,
    acceleration_of,
    cut_at,
    longest_slip,
    move,
    move_to,
    polynomial_slip,
    rate_between,
    share_for_wear,
    whole_step,
)
from slidesim.solvers.rigid.stuck import (
    stresses_at,
    stresses_within,
)
from slidesim.solvers.state import (
    Ending,
    never_rests,
    remember,
)


@inline_formula
def push_of(
    law: Law,
    wear: Wear,
    stage: int,
    direction: float,
    stress: tuple[float, float],
    per_mass: float,
    rules: Rules,
) -> Push:
    resistance = law.strength(max(stress[1], 0.0), wear, stage) * per_mass
    return Push(direction * stress[0] * per_mass - resistance, (1 - rules.rate_floor) * resistance)


@formula
def slide_episode(
    law: Law,
    patch: Patch,
    loads: Loads,
    rules: Rules,
    ground: Ground,
    aim: Aim,
    history: FloatArray,
    index: int,
    share: float,
    direction: float,
    position: float,
    wear: Wear,
) -> tuple[Ending, float, Wear]:
    """Slide from rest until the block stops or runs away, with one call of the law a step.

    It gives the position and the wear at the end too.
    """
    last, dt, per_metre = len(ground.samples) - 1, ground.dt, rules.cycles_per_metre
    per_mass, decay = GRAVITY / loads.weight, rules.rate_decay
    slow = SATURATED / decay if rules.rate_floor < 1 else 0.0
    speed, end_of_shaking = 0.0, math.nan

    while True:  # once more whenever the load or the strength jumps
        stage = stage_of(position, direction)
        stress = stresses_within(loads, ground, aim, index, share)
        push = push_of(law, wear, stage, direction, stress, per_mass, rules)
        if speed == 0:
            push = Push(max(push.static, 0.0), push.speed_gain)

        while True:
            # Most steps hold no event, and need none of the rest.
            plain = share == 0 and speed > slow and is_advance(stage)
            fast, forward = push.static + push.speed_gain, stage == FORWARD_ADVANCE
            if plain and forward and covers(patch, wear):
                motion = Motion(index, speed, fast, 0.0)
                motion = glide(
                    patch, loads, rules, ground, aim, history, slow, wear, motion, position
                )
                if motion.sample > index:
                    index, speed, position = motion.sample, motion.speed, position + motion.slip
                    wear = worn(wear, stage, motion.slip, per_metre)
                    stress = stresses_at(loads, ground, aim, index)
                    push = push_of(law, wear, stage, direction, stress, per_mass, rules)
                plain = False
            # With no patch, the wear at the end of each step is predicted from two steps before,
            # so that the processor can work on two at once.
            coming = worn(
                wear, stage, rules.wears * max(dt * (speed + dt / 2 * fast), 0.0), per_metre
            )
            while plain and index < last - 1 and not (forward and patch.passed):
                fast = push.static + push.speed_gain
                reach = dt * (speed + dt * max(fast, 0.0))
                if rules.wears and reach > longest_slip(advance_on_side(wear, stage)):
                    break
                target = stresses_at(loads, ground, aim, index + 1)
                end = push_of(law, coming, stage, direction, target, per_mass, rules)
                moved, near_rest = whole_step(speed, push, end, slow, dt)
                if near_rest or stress[1] * target[1] < 0 or position + moved.slip >= rules.runout:
                    break
                if rules.wears:
                    change = 2 * direction * (target[0] - stress[0]) * per_mass
                    guess = max(polynomial_slip(speed, fast, fast + change, 2 * dt), 0.0)
                    coming = worn(wear, stage, guess, per_metre)
                    wear = worn(wear, stage, moved.slip, per_metre)
                index, speed, stress, push = index + 1, moved.speed, target, end
                position += direction * moved.slip
                remember(history, index, position, direction * speed, wear)

            target = (loads.drive, loads.normal)
            if index < last:
                target = stresses_at(loads, ground, aim, index + 1)
            else:
                gains = acceleration_of(push, speed, decay, slow) > 0
                gains = gains and direction > 0 and position >= 0
                if never_rests(gains, (index - last) * dt, rules.runout):
                    return Ending(index, share, end_of_shaking, True, math.nan), position, wear

            # Take the rest of the step, or only up to lift-off or as far as the wear allows.
            span = (1 - share) * dt
            part, ahead = 1.0, wear
            if stress[1] * target[1] < 0:
                part = stress[1] / (stress[1] - target[1])
                target = (between(stress, target, part)[0], 0.0)
            if rules.wears:
                start = acceleration_of(push, speed, decay, slow)
                change = direction * (target[0] - stress[0]) * per_mass
                so_far = advance_on_side(wear, stage) if is_advance(stage) else wear.travel
                cut = share_for_wear(so_far, speed, push, change, part * span)
                if cut < 1:
                    part, change, target = part * cut, change * cut, between(stress, target, cut)
                guess = max(polynomial_slip(speed, start, start + change, part * span), 0.0)
                ahead = worn(wear, stage, guess, per_metre)
            span *= part
            end = push_of(law, ahead, stage, direction, target, per_mass, rules)

            moved, near_rest = whole_step(speed, push, end, slow, span)
            mated = False
            if span > 0 and (near_rest or not is_advance(stage)):
                rate = rate_between(push, end, span)
                moved = move(speed, push, rate, decay, slow, span)
                mated = not is_advance(stage) and moved.slip >= abs(position)
                if mated:
                    moved = move_to(abs(position), speed, push, rate, decay, slow, moved.duration)
                part *= moved.duration / span
            if position + direction * moved.slip >= rules.runout:
                arrival = cut_at(rules.runout - position, speed, moved)
                share += arrival.duration / dt
                return Ending(index, share, end_of_shaking, True, arrival.speed), rules.runout, wear

            speed, stress, push = moved.speed, target, end
            position += direction * moved.slip
            if rules.wears:
                wear = worn(wear, stage, moved.slip, per_metre)
            if part < 1:
                share += (1 - share) * part
            else:
                index, share = index + 1, 0.0
                remember(history, index, position, direction * speed, wear)
                if index == last:
                    end_of_shaking = position
            if speed == 0 and span > 0:
                return Ending(index, share, end_of_shaking, False, math.nan), position, wear
            if mated or (index == last and share == 0):
                break
