from fleet.admin import configurations, customers, radios

__all__ = ["configurations", "customers", "radios"]
