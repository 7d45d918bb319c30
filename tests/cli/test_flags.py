import pytest

from slidesim.cli.flags import offering, with_flags
from slidesim.core.messages import Message

RECORD = {"units": "--units", "dt": "--dt", "out": "--out"}
RUN = {"overrides": "--set", "magnitude": "--magnitude"}


@pytest.mark.parametrize(
    ("flags", "text", "argument", "expected"),
    [
        (RECORD, "no step; give dt_s", "dt_s", "no step; give --dt"),
        (RECORD, "give `units`.", "units", "give --units."),
        (RECORD, "it has no units", "units", "it has no units. The option is --units."),
        (RECORD, "Say more.", ["units", "dt_s"], "Say more. The options are --units and --dt."),
        (RECORD, "dt_s.csv: give dt_s.", "dt_s", "dt_s.csv: give --dt."),
        (RECORD, "set motion.dt_s", "motion.dt_s", "set motion.dt_s (--dt)"),
        (RECORD, "give --dt", "dt_s", "give --dt"),
        (RECORD, "give jcs_mpa", "jcs_mpa", "give jcs_mpa"),
        (RUN, "give dt_s", "dt_s", "give dt_s. The option is --set motion.dt_s=VALUE."),
        (RUN, "Too low.", "joint.jrc", "Too low. The option is --set joint.jrc=VALUE."),
        (RUN, "Too low.", "analysis.magnitude", "Too low. The option is --magnitude."),
        (RUN, "Too low.", "no_such_key", "Too low."),
    ],
)
def test_a_message_gets_the_options_that_the_command_has(flags, text, argument, expected):
    with offering(lambda: flags):
        said = with_flags(Message("a-code", text, argument=argument))
    assert (said, said.code, said.data) == (expected, "a-code", {"argument": argument})
