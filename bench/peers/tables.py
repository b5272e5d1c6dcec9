"""Reads each task's tables into DuckDB, cleaned in the same way for every peer."""

import re
from pathlib import Path


def text(expression):
    """Lower case without accents or punctuation; null if nothing is left."""
    return rf"nullif(trim(regexp_replace(lower(strip_accents({expression})), '[^\pL\pN]+', ' ', 'g')), '')"


def first(expression, pattern):
    return f"nullif(regexp_extract(lower({expression}), '{pattern}', 1), '')"


def as_they_are(names):
    return {name: name for name in names.split()}


PRICE = "nullif(try_cast(regexp_replace(price, '[^0-9.]', '', 'g') as double), 0)"

NOTEBOOKS = {
    "title": text("title"),
    "brand": first("title", r"(acer|asus|dell|hp|lenovo)"),
    "cpu": text(first("concat_ws(' ', title, cpu_model)", r"\b(\d{3,4}(?:m|u|qm|lm|mq))\b")),
    "ram": first("coalesce(ram_capacity, title)", r"\b(\d{1,2}) ?gb"),
}

# The seconds in "3:43", "3m 43sec", "3.717" (minutes), "223000" (milliseconds) or "223".
SECONDS = r"""nullif(round(case
    when regexp_full_match(length, '\d+(:|m )\d+(sec)?')
        then 60 * regexp_extract(length, '^\d+')::double + regexp_extract(length, '(\d+)\D*$', 1)::double
    when contains(length, '.') then 60 * try_cast(length as double)
    when len(length) > 4 then try_cast(length as double) / 1000
    else try_cast(length as double) end), 0)"""

# Per task, each cleaned column and the SQL that makes it.
COLUMNS = {
    "people": as_they_are("first_name surname date_of_birth street town postcode email phone")
    | {"full_name": "first_name || ' ' || surname"},
    "amazon-google": {
        "title": text("title"),
        "description": text("description"),
        "manufacturer": text("manufacturer"),
        "price": PRICE,
    },
    "abt-buy": {"title": text("replace(name, '-', '')"), "description": text("description"), "price": PRICE},
    "dblp-acm": {"title": text("title"), "authors": text("authors"), "venue": text("venue"), "year": "year"},
    "notebooks-x2": NOTEBOOKS,
    "notebooks-x3": NOTEBOOKS,
    "altosight-x4": {
        "title": text("name"),
        "brand": text("brand"),
        "size": first("concat_ws(' ', size, name)", r"(\d+) ?[gt][bo]"),
        "price": PRICE,
    },
    "febrl3": as_they_are(
        "given_name surname street_number address_1 address_2 suburb postcode state date_of_birth soc_sec_id"
    ),
    "historical-people": as_they_are("first_name surname dob birth_place gender occupation")
    | {"postcode": "upper(postcode_fake)"},
    "chicago-sites": {"title": text('"Site name"'), "address": text("Address"), "zip": "Zip", "phone": "Phone"},
    "musicbrainz": {
        "title": text("title"),
        "artist": text("artist"),
        "album": text("album"),
        "song": text("concat_ws(' ', title, artist, album)"),
        "track": first("number", r"0*(\d+)"),
        "seconds": SECONDS,
        "year": first("year", r"(\d\d)$"),
    },
}

RIGHT_COLUMNS = {"amazon-google": {"title": text("name")}}


def further_columns(connection, task, folder):
    """The columns, as written, that every table has and that no SQL of the task's mentions."""
    paths = [path for name in ("records", "left", "right") if (path := Path(folder) / f"{name}.csv").exists()]
    headers = [connection.read_csv(str(path), header=True, all_varchar=True).columns for path in paths]
    used = " ".join(COLUMNS[task].values())
    shared = [name for name in headers[0] if name != "id" and all(name in header for header in headers)]
    unused = [name for name in shared if not re.search(rf"\b{re.escape(name)}\b", used)]
    return {"further_" + re.sub(r"\W", "_", name.lower()): text(f'"{name}"') for name in unused}


def load(connection, task, folder, further=None):
    """Makes the table `records`, whose `side` is 0 or 1. Returns whether the task links two tables."""
    linking = (Path(folder) / "left.csv").exists()
    selects = []
    for side, name in enumerate(["left", "right"] if linking else ["records"]):
        columns = COLUMNS[task] | (RIGHT_COLUMNS.get(task, {}) if side else {}) | (further or {})
        cleaned = ", ".join(f'{sql} as "{column}"' for column, sql in columns.items())
        path = str(Path(folder) / f"{name}.csv").replace("'", "''")
        selects.append(f"select id, {side} as side, {cleaned} from read_csv('{path}', header=true, all_varchar=true)")
    connection.execute(f"create table records as {' union all '.join(selects)}")
    return linking
