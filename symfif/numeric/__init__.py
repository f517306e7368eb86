"""Float evaluation, root-finding and certified enclosures, written once against `System`."""
