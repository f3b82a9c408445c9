def rent(layout, power_kw):
    return layout.x.sum() / power_kw
