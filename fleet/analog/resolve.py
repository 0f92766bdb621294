"""From an analog configuration's records to what its radios hold."""

from dataclasses import replace

from fleet import families
from fleet.catalog import RadioModel
from fleet.families.settings import Form, Values, lines
from fleet.models import Mode
from fleet.personality import AnalogMode, Pairs, Personality, display_name
from fleet.plans import Plan
from fleet.settings import stored
from fleet.values import power, zones


def personality(plan: Plan) -> Personality:
    assert plan.model is not None
    names = tuple(plan.configuration.zone_names.splitlines())
    nameless = bool(plan.model.zoning and not plan.model.zoning.named)
    # With no names, zones are sorted as text, as they were in the digests that radios hold.
    modes = sorted(
        plan.modes, key=lambda x: zones.order(x.zone, x.number, names) if names else x.place
    )
    channels = tuple(analog_mode(mode, plan.model) for mode in modes)
    form, given = families.form_of(plan.model.name), plan.configuration.settings
    named = form is families.NONE
    return Personality(
        plan.configuration.model,
        channels=channels,
        settings=stored.shared(given) if named else _pairs(form, form.full("configuration", given)),
        keep=plan.configuration.keep,
        zones=("",) * len(names) if nameless else names,
        zone_labels=names if nameless else (),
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


def _zone(mode: Mode) -> str:
    """As a radio's image gives it, where the configuration names its zones."""
    if not (names := mode.configuration.zone_names.splitlines()):
        return mode.zone
    return "" if (known := zones.position(mode.zone, names)) == 1 else str(known)


def _analog(mode: Mode, name_length: int) -> AnalogMode:
    channel = mode.channel
    assert channel is not None
    return AnalogMode(
        number=mode.number,
        zone=_zone(mode),
        banks=mode.banks,
        name=display_name(mode.display, name_length),
        rx_hz=channel.rx_hz,
        tx_hz=channel.sent_hz,
        rx_tone=channel.rx_tone,
        tx_tone=channel.sent_tone,
        wide=channel.bandwidth == "wide",
        high_power=mode.sent_power == power.HIGH,
        power_w=power.watts(mode.sent_power),
        scan=mode.scan,
        other=", ".join(filter(None, [channel.other_mode, channel.mode_details])),
        channel=channel.name,
    )
