"""Profiles and exposure by plain pandas, from the rows and the membership."""

import numpy as np
import pandas as pd
from small_logs import DAY


def contacts_from(rows, end, window=None, half_life=None, confirms=False):
    """A row for each end of each edge: u, v, weight and evidence."""
    log = pd.DataFrame(rows, columns=["u", "v", "time", "weight"]).astype({"weight": float})
    log = log[(log.time < end) & (log.time >= end - (window or 999) * DAY) & (log.u != log.v)]
    log = pd.concat([log, log.rename(columns={"u": "v", "v": "u"})])
    if confirms:
        days = log.assign(age=(end - 1 - log.time) // DAY).drop_duplicates(["u", "v", "age"])
        ties = days.assign(weight=1, evidence=0.5 ** (days.age / 4)).groupby(["u", "v"], as_index=False).sum()
        return ties.assign(weight=np.floor(4 * ties.weight**0.5 + 0.5) / 4)
    if half_life:
        log["weight"] *= 0.5 ** ((end - log.time) / DAY / half_life)
    edges = log.groupby(["u", "v"], as_index=False).weight.sum()
    return edges.assign(evidence=edges.weight)


def services_in(contacts, homes, edges):
    counts = contacts.groupby("u").size()
    return set(counts.index[counts > 20 * 2 * edges / len(homes)])


def profiles_from(contacts, homes, edges, usual):
    def total(series):
        return series.reindex(homes.index).fillna(0)

    contacts = contacts.assign(home=contacts.v.map(homes))
    is_inner = contacts.home == contacts.u.map(homes)
    everyone, inner = contacts.groupby("u"), contacts[is_inner].groupby("u")
    outer = contacts[~is_inner].groupby(["u", "home"]).weight.agg(["sum", "size"]).reset_index()
    second = outer.sort_values(["sum", "home"], ascending=[False, True]).groupby("u").first()
    weight, inside, friends = total(everyone.weight.sum()), total(inner.weight.sum()), total(inner.size())
    size, rank = (
        homes.map(homes.value_counts()),
        inside.round(11).groupby(homes).rank(method="min", ascending=False),
    )
    roles = {
        "service": homes.index.isin(services_in(contacts, homes, edges)),
        "centre": (rank <= np.ceil(size / 10)) & (friends >= 2),
        "bridge": (total(second["size"]) >= 2) & (3 * total(second["sum"]) >= weight),
        "member": (friends >= 2) & (2 * inside >= weight),
    }
    sureness = total(inner.evidence.sum()) / (total(everyone.evidence.sum()) + usual)
    return pd.DataFrame(
        {
            "community": homes,
            "size": size,
            "contacts": total(everyone.size()),
            "weight": weight,
            "inner_share": (inside / weight).fillna(0),
            "rank": rank,
            "role": np.select(list(roles.values()), list(roles), "fringe"),
            "second_community": second.home.reindex(homes.index),
            "strength": sureness * friends / (friends + 1),
        }
    )


def exposure_from(contacts, homes, edges, listed):
    share = contacts.weight / contacts.groupby("u").weight.transform("sum")
    is_listed = contacts.v.isin(listed)
    direct = (share * is_listed).groupby(contacts.u).sum()
    passed_on = 0.5 * direct.drop(list(services_in(contacts, homes, edges)))
    exposure = (share * contacts.v.map(passed_on).fillna(0).mask(is_listed, 1)).groupby(contacts.u).sum()
    others = homes.drop(listed, errors="ignore")
    return pd.DataFrame(
        {
            "exposure": exposure.reindex(others.index).fillna(0),
            "listed_contacts": is_listed.groupby(contacts.u).sum().reindex(others.index).fillna(0),
            "listed_in_community": others.map(homes[homes.index.isin(listed)].value_counts()).fillna(0),
            "community": others,
        }
    )
