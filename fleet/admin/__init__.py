from fleet.admin import configurations, customers, licenses, radios, service, shared_repeaters

__all__ = ["configurations", "customers", "licenses", "radios", "service", "shared_repeaters"]
