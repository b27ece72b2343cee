"""Measured curves: fitting them, translating them to STC, and derating a datasheet by them."""
