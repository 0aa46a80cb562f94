"""Shaking, then damage."""


rule shaking:
    message:
        "Computing the shaking"
    input:
        cells=paths.CELLS,
        events=files("events"),
        sites=files("sites"),
        stations=files("stations", "station_list"),
    output:
        paths.SHAKING,
    params:
        settings=settings(schema.ShakingSettings),
        contents=contents("events", "sites", "stations", "station_list"),
        code=CODE,
    log:
        f"{paths.LOGS}/shaking.log",
    threads: 8 if study.stations else 1
    resources:
        mem_mb=memory(1200, 20 if study.aftershocks == "all" else 2 * (study.aftershocks + 1)),
    script:
        "../scripts/shaking.py"


def damage_memory(wildcards, input, attempt):
    """Each field beyond the usual 200 adds its sums for every municipality, which come to 2.1 MB in all Japan."""
    share_of_japan = min(input.size_mb / {"1km": 150, "500m": 400, "250m": 1200}[study.mesh], 1)
    more_fields = max(study.uncertainty.fields - 200, 0)
    return memory(1500 + 2.3 * share_of_japan * more_fields, 2)(wildcards, input, attempt)


rule damage:
    message:
        "Carrying damage through the sequence"
    input:
        cells=paths.CELLS,
        stock=paths.STOCK,
        shaking=paths.SHAKING,
        fragility=files("fragility"),
        reports=files("reports"),
    output:
        paths.DAMAGE,
    params:
        settings=settings(schema.DamageSettings),
        contents=contents("fragility", "reports"),
        code=CODE,
    log:
        f"{paths.LOGS}/damage.log",
    threads: 8
    resources:
        mem_mb=damage_memory,
    script:
        "../scripts/damage.py"
