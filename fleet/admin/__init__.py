from fleet.admin import configurations, customers, licenses, radios, service

__all__ = ["configurations", "customers", "licenses", "radios", "service"]
