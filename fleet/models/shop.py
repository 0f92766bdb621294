from django.db import models

from records.fields import LineField, NotesField
from records.models import Record


class Shop(Record):
    """The dealer's own business. There is one at most."""

    name = LineField(help_text="It heads job reports and channel cards.")
    phone = LineField(max_length=40, blank=True)
    email = models.EmailField(blank=True)
    address = NotesField()

    def __str__(self) -> str:
        return self.name


class ShopEquipment(models.Model):
    """A kind of equipment that the shop has said it works with. The menu goes by these."""

    name = models.CharField(max_length=20, primary_key=True)

    def __str__(self) -> str:
        return self.name
