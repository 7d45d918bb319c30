from slidesim.scenario.table_errors import choices_of as choices_of
from slidesim.scenario.table_errors import keys_of as keys_of
