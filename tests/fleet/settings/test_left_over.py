from fleet.models import Radio
from programming.simulators import models
from records.models import StoredFinding
from tests.dmr import DM32, Harbor
from tests.workshop import until


def test_a_unique_value_that_moves_to_another_radio_warns_until_the_first_is_programmed(workshop):
    def give(*values):
        for radio, value in zip(harbor.radios, values, strict=True):
            radio["settings"] = {"startup_line1": value}
        harbor.load()

    def warned():
        found = StoredFinding.objects.filter(rule="value-in-radio").values("record_id")
        return [each.serial for each in Radio.objects.filter(pk__in=found)]

    (harbor := Harbor(DM32)).configuration["unique_settings"] = ["startup_line1"]
    give("102", "103")
    workshop.run(wire := workshop.cable(models.make(DM32, 1)))
    give("101", "102")
    assert warned() == ["R1"]
    workshop.run(wire)
    until(lambda: not warned())
