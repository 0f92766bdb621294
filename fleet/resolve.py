"""From a configuration's records to the numbers that its radios hold."""

from dataclasses import replace
from typing import Any

from fleet import families, power
from fleet.catalog import RadioModel
from fleet.families.descriptions import described
from fleet.families.settings import Form, Values, lines
from fleet.models import Mode
from fleet.models.configurations import DEFAULT_TIME_OUT_S, Revert
from fleet.models.modes import BLOCKS
from fleet.personality import AnalogMode, EspMode, Pairs, Personality, Slot, display_name
from fleet.plans import Plan
from fleet.settings import stored


def personality(plan: Plan) -> Personality:
    """Of a configuration that has no errors."""
    assert plan.model is not None
    if plan.configuration.master:
        return Personality(plan.configuration.model, master=plan.configuration.master)
    return described(plan.model).resolver(plan)


def of_analog(plan: Plan) -> Personality:
    assert plan.model is not None
    # Sorted here, because each database orders text its own way.
    modes = sorted(plan.modes, key=lambda mode: mode.place)
    channels = tuple(analog_mode(mode, plan.model) for mode in modes)
    form, given = families.form_of(plan.model.name), plan.configuration.settings
    by_chirp = form is families.NONE
    return Personality(
        plan.configuration.model,
        channels=channels,
        settings=stored.shared(given)
        if by_chirp
        else _pairs(form, form.full("configuration", given)),
        keep=plan.configuration.keep,
    )


def with_own_values(shared: Personality, values: Values) -> Personality:
    """For one radio that Fleetplug programs. Its own value wins over its configuration's."""
    return replace(shared, settings=stored.as_pairs({**dict(shared.settings), **values}))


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


def of_esp(plan: Plan) -> Personality:
    settings = plan.configuration
    scan: dict[str, Any] = {
        "scan": True,
        "scan_float_revert": settings.scan_revert == Revert.FLOAT,
        "scan_resume_delay_s": settings.scan_resume_delay_s,
        "scan_revert_weight": settings.scan_revert_weight,
        "scan_interval": settings.scan_interval_delay_s is not None,
        "scan_interval_delay_s": settings.scan_interval_delay_s or 0,
        "scan_user_can_edit": settings.scan_user_can_edit,
    }
    return Personality(
        model=settings.model,
        modes=tuple(_esp_mode(plan, mode) for mode in plan.modes),
        time_out_s=settings.time_out_s or DEFAULT_TIME_OUT_S,
        ignition_sense=settings.ignition_delay_min is not None,
        ignition_delay_min=settings.ignition_delay_min or 0,
        ringback=settings.ringback,
        channel_hold=settings.channel_hold,
        **(scan if settings.scan else {}),
    )


def _esp_mode(plan: Plan, mode: Mode) -> EspMode:
    groups = mode.talk_groups()
    normal = groups["talk_group"]
    home = normal.home
    # A trunked mode carries planned repeaters too (3.7.8); a conventional one, its home (3.6.1).
    repeaters = plan.repeaters[home.site_id] if mode.trunked and not mode.home_only else [home]

    # The alerts of an ID that is not in use are left off, as the radio ignores them (Table 3.1).
    options: dict[str, Any] = dict.fromkeys(mode.alerts(), True)
    for role in ("priority_1", "priority_2", "data"):
        if role in groups:
            options[f"{role}_id"] = groups[role].group_id
            options |= {f"{role}_{alert}": True for alert in mode.alerts(f"{role}_")}
    for prefix in BLOCKS:
        if block := mode.id_block(prefix):
            options |= {f"{prefix}_from": block[0], f"{prefix}_to": block[-1]}
            options |= {f"{prefix}_{alert}": True for alert in mode.alerts(f"{prefix}_")}

    return EspMode(
        number=mode.number,
        name=display_name(mode.name, plan.model.name_length if plan.model else 0),
        site=home.site.name,
        area_bit=home.site.area_bit,
        home=home.number,
        repeaters=tuple(
            Slot(each.number, each.channel, each.interconnect)
            for each in sorted(repeaters, key=lambda each: each.number)
        ),
        trunked=mode.trunked,
        talkaround=mode.talkaround,
        busy_lockout=mode.busy_lockout,
        interconnect=normal.interconnect,
        scan=mode.scan,
        receive_id=normal.group_id,
        transmit_id=0 if mode.receive_only else groups.get("transmit_group", normal).group_id,
        **options,
    )
