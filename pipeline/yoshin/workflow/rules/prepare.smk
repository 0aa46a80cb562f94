"""From the inputs to cells and buildings.

Only the outputs wait for `check`, so a typo costs none of them. Any other rule that waited would rerun at every edit.
"""

from yoshin.study.year import stock_year


rule check:
    message:
        "Checking the inputs"
    input:
        study=files(*STUDY_KEYS),
        downloads=receipts(*STUDY_KEYS),
    output:
        paths.PROVENANCE,
    params:
        settings=settings(schema.Config),
        contents=contents(*STUDY_KEYS),
        files=all_files(*STUDY_KEYS),
        code=CODE,
    log:
        f"{paths.LOGS}/check.log",
    priority: 10
    resources:
        mem_mb=memory(700, 15),
    script:
        "../scripts/check.py"


rule cells:
    message:
        "Laying out cells and their ground"
    input:
        region=files(*REGION_KEYS),
        ground=files("ground"),
        downloads=receipts("ground"),
    output:
        paths.CELLS,
    params:
        settings=settings(RegionSchema),
        contents=contents(*REGION_KEYS, "ground"),
        code=CODE,
    log:
        f"{paths.LOGS}/cells.log",
    resources:
        # The inputs' size does not show the number of cells, so this is enough for all Japan on the mesh.
        mem_mb=memory({"1km": 900, "500m": 1200, "250m": 2000}[study.mesh], 12),
    script:
        "../scripts/cells.py"


rule stock:
    message:
        "Placing the buildings"
    input:
        cells=paths.CELLS,
        exposure=files("exposure"),
        shares=files("stock_shares"),
        downloads=receipts("exposure"),
    output:
        paths.STOCK,
    params:
        settings=settings(schema.StockSettings),
        contents=contents("exposure", "stock_shares"),
        year=stock_year(study),
        code=CODE,
    log:
        f"{paths.LOGS}/stock.log",
    resources:
        mem_mb=memory(900, 6),
    script:
        "../scripts/stock.py"
