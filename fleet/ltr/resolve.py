"""From a trunked configuration's records to the numbers that its radios hold."""

from typing import Any

from fleet.models import Mode
from fleet.models.configurations import DEFAULT_TIME_OUT_S, Revert
from fleet.models.modes import BLOCKS
from fleet.personality import EspMode, Personality, Slot, display_name
from fleet.plans import Plan


def personality(plan: Plan) -> Personality:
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
