from django import template

from records.frequencies import megahertz

register = template.Library()
register.filter("mhz", megahertz)
