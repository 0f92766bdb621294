from fleet.admin import configurations, customers, radios, service

__all__ = ["configurations", "customers", "radios", "service"]
