"""From an analog configuration's records to what its radios hold."""

from dataclasses import replace

from fleet import families
from fleet.catalog import RadioModel
from fleet.families.settings import Form, Values, lines
from fleet.models import Mode
from fleet.personality import AnalogMode, Pairs, Personality, display_name
from fleet.plans import Plan
from fleet.settings import stored
from fleet.values import power


def personality(plan: Plan) -> Personality:
    assert plan.model is not None
    # Sorted here, because each database orders text its own way.
    modes = sorted(plan.modes, key=lambda mode: mode.place)
    channels = tuple(analog_mode(mode, plan.model) for mode in modes)
    form, given = families.form_of(plan.model.name), plan.configuration.settings
    named = form is families.NONE
    return Personality(
        plan.configuration.model,
        channels=channels,
        settings=stored.shared(given) if named else _pairs(form, form.full("configuration", given)),
        keep=plan.configuration.keep,
    )


def _pairs(form: Form, held: Values) -> Pairs:
    return tuple((key, value) for key, _, value in lines(form.settings, held))


def analog_mode(mode: Mode, model: RadioModel) -> AnalogMode:
    plain = _analog(mode, model.name_length)
    if (form := families.form_of(model.name)) is families.NONE:
        options = stored.of_channel(mode.settings, mode.configuration.settings)
        return replace(plain, settings=options) if options else plain
    own = form.full("mode", mode.settings, mode.configuration.settings)
    return form.adjust(replace(plain, settings=_pairs(form, own)), own)


def _analog(mode: Mode, name_length: int) -> AnalogMode:
    channel = mode.channel
    assert channel is not None
    return AnalogMode(
        number=mode.number,
        zone=mode.zone,
        name=display_name(mode.display, name_length),
        rx_hz=channel.rx_hz,
        tx_hz=channel.sent_hz,
        rx_tone=channel.rx_tone,
        tx_tone=channel.sent_tone,
        wide=channel.bandwidth == "wide",
        high_power=channel.power == power.HIGH,
        power_w=power.watts(channel.power),
        scan=mode.scan,
        channel=channel.name,
    )
