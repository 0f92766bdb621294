"""The customers, models and configurations that an inventory names, made as its rows are read."""

from collections import defaultdict

from django.db.models import Count

from fleet import catalog, families
from fleet.channel_plans import fitting
from fleet.models import ChannelPlan, Configuration, Customer, ListedModel
from records import values
from records.findings import listing
from records.names import ByName, folded


class Inventory:
    """Use it inside a change. Its methods raise ValueError."""

    def __init__(self) -> None:
        self._customers = ByName((each.name, each) for each in Customer.objects.all())
        self._models: dict[str, catalog.RadioModel] = {}
        self._homes: dict[tuple[int, str], Configuration] = {}
        self._made: dict[str, list[str]] = defaultdict(list)
        self._guesses: list[str] = []
        self._followers: dict[ChannelPlan, list[str]] = defaultdict(list)

    @property
    def notes(self) -> list[str]:
        following = (
            f'Guess: the radios of {plan.customer} are to have the channels of its plan "{plan}". '
            f"That is for the {listing(models, 100)}."
            for plan, models in self._followers.items()
        )
        made = (words.format(listing(own, 100)) for words, own in self._made.items())
        return [*self._guesses, *following, *made]

    def customer(self, name: str) -> Customer:
        if name not in self._customers:
            name = values.parse(Customer._meta.get_field("name"), name)
            self._customers[name] = Customer(name=name)
            self._customers[name].save()
            self._made["New customers: {}."].append(name)
        return self._customers[name]

    def model(self, name: str, *, dmr: bool) -> catalog.RadioModel:
        if folded(name) not in self._models:
            self._models[folded(name)] = self._known(name) or self._new(name, dmr=dmr)
        return self._models[folded(name)]

    def _known(self, name: str) -> catalog.RadioModel | None:
        model = catalog.find(name)
        if model and (model.checked or families.of(model).may_list(name)):
            return model
        if len(alike := catalog.without_make(name)) > 1:
            raise ValueError(f'"{name}" could be {" or ".join(alike[:4])}. Put its make in front.')
        return catalog.find(alike[0]) if alike else None

    def _new(self, name: str, *, dmr: bool) -> catalog.RadioModel:
        name = values.parse(ListedModel._meta.get_field("name"), " ".join(name.split()))
        (own := ListedModel(name=name, dmr=dmr)).save()
        words = (
            "New models, which their makers' software programs: {}. Give them their zones and "
            'limits, and say which are DMR, under "Radio models".'
        )
        self._made[words].append(name)
        return own.in_catalog

    def configuration(self, customer: Customer, model: catalog.RadioModel) -> Configuration:
        """The one that has most of the customer's radios of that model, or else a new one."""
        if (key := (customer.pk, model.name)) not in self._homes:
            own = customer.configurations.filter(model=model.name).annotate(size=Count("radios"))
            found = list(own.order_by("-size", "name"))
            if found[1:]:
                self._guesses.append(
                    f'Guess: the new {model.name} radios of {customer} go into "{found[0].name}", '
                    "which has most of that model."
                )
            self._homes[key] = found[0] if found else self._new_configuration(customer, model)
        return self._homes[key]

    def named(self, customer: Customer, name: str, model: catalog.RadioModel) -> Configuration:
        known = ByName((each.name, each) for each in customer.configurations.all())
        name = values.parse(Configuration._meta.get_field("name"), name)
        return known.get(name) or self._new_configuration(customer, model, name)

    def _new_configuration(
        self, customer: Customer, model: catalog.RadioModel, name: str = ""
    ) -> Configuration:
        taken = ByName(customer.configurations.values_list("name", "pk"))
        names = (name or model.name[:90] + (f" ({n})" if n > 1 else "") for n in range(1, 1000))
        made = Configuration(customer=customer, model=model.name)
        made.name = next(each for each in names if each not in taken)
        made.channel_plan = None if name else _main_plan(made, model)
        made.unrecorded = not made.channel_plan
        made.save()
        if made.channel_plan:
            self._followers[made.channel_plan].append(model.name)
        else:
            words = "These get no channels yet, and are not programmed until they have some: {}."
            self._made[words].append(str(made))
        return made


def _main_plan(configuration: Configuration, model: catalog.RadioModel) -> ChannelPlan | None:
    """The one that most of the customer's radios follow, if the model can take any of it."""
    plans = configuration.customer.channel_plans.annotate(size=Count("configurations__radios"))
    plan = plans.order_by("-size", "name").first()
    if not (plan and fitting.takes_plans(model)) or families.has_form(model.name):
        return None
    entries = list(plan.entries.select_related("channel"))
    return plan if fitting.fit(configuration, model, entries).taken else None
