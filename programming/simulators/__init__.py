"""Radios made of software. They follow the manuals, and share no parsing with the drivers."""
