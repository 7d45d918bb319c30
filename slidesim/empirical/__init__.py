"""Published regressions of Newmark displacement on intensity measures."""

from slidesim.empirical.estimates import INPUTS as INPUTS
from slidesim.empirical.estimates import Estimate as Estimate
from slidesim.empirical.estimates import estimate as estimate
from slidesim.empirical.estimates import model_named as model_named
from slidesim.empirical.estimates import models_for as models_for
from slidesim.empirical.estimates import probability_of_failure as probability_of_failure
from slidesim.empirical.estimates import seismic_coefficient as seismic_coefficient
from slidesim.empirical.models import MODELS as MODELS
from slidesim.empirical.models import Model as Model
