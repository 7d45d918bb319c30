"""What the geometries with several joints share."""

from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import Field

from slidesim.core.cautions import Caution
from slidesim.core.units import Flags, Values
from slidesim.geometry.base import JointedSlope, joint_cautions
from slidesim.geometry.body import Options, Surface, rules_of
from slidesim.joints.base import Joint


class LinkedSlope(JointedSlope):
    """A mass that has one way to move, on several surfaces."""

    joints: list[str] | None = Field(
        default=None,
        min_length=1,
        description="The name of a [joints.NAME] table for each surface. Default: [joint] for all.",
    )

    def joint_names(self) -> Sequence[str] | None:
        return self.joints

    def surface_labels(self) -> list[str]:
        names = self.surface_names()
        if self.joints is None:
            return names
        return [f"{name} ({joint})" for name, joint in zip(names, self.joints, strict=False)]

    def conflicts_with(self, options: Options) -> Iterator[str]:
        for key, value, allowed, reason in (
            (
                "method",
                options.method,
                "rigid",
                "the flexible methods are for a layer on one plane",
            ),
            ("scheme", options.scheme, "exact", "SLAMMER has no such geometry"),
            ("sliding", options.sliding or "downslope", "downslope", "it can only move outward"),
            ("shaking", "parallel" * options.parallel, "", "it has no one plane to shake along"),
        ):
            if value != allowed:
                yield (
                    f'analysis.{key} = "{value}" is not offered on a {self.geometry}: {reason}; '
                    "remove it"
                )

    def surface(
        self, joint: Joint, options: Options, stress: Values, area: Values, ratio: Values
    ) -> Surface:
        law = joint.kernel(np.maximum(stress, 0.0))
        return Surface(law, rules_of(joint, False, options), area, ratio, joint.staged)

    def surface_cautions(
        self, joints: Sequence[Joint], stresses: Sequence[Values], sliding: Sequence[Flags]
    ) -> Iterator[Caution]:
        """Those of each joint, in the cases where its surface takes part."""
        for name, joint, stress, used in zip(
            self.surface_labels(), joints, stresses, sliding, strict=True
        ):
            for one in joint_cautions(joint, stress):
                yield one._replace(text=f"On {name}: {one.text}", where=one.where & used)
