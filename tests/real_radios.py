"""A real radio's image, taken on and put into a simulator."""

from fleet.models import Channel, Customer, Mode
from programming import adoption
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty


def take_on(file, serial="R1"):
    (customer := Customer(name="New")).save()
    return adoption.from_file(customer, file, "radio.img", serial=serial)


def set_tone(number, **tones):
    """Of that mode alone, although others may share its channel."""
    mode = Mode.objects.filter(number=number).first()
    channel = Channel.objects.get(pk=mode.channel_id)
    mode.name = "" if mode.unnamed else mode.name or channel.name
    channel.pk, channel.name, channel._state.adding = None, f"Copy {channel.pk}", True
    vars(channel).update(tones)
    channel.save()
    mode.channel = channel
    mode.save()


class RealRadio:
    def __init__(self, workshop, model, file):
        take_on(file)
        self.workshop, self.device = workshop, models.make(model, image=file)
        self.wire = workshop.cable(self.device)

    def run(self, faults=None, action="program", **columns):
        self.wire.device = Faulty(self.device, faults or Faults())
        return self.workshop.run(self.wire, action, **columns)
