"""The outputs. Each starts only when all the results are in, so a failure before then leaves the last ones whole."""

FUTURES_IF_SET = paths.FUTURES if study.forecast else []


rule layers:
    message:
        "Writing the layers and tables"
    input:
        results=paths.DAMAGE,
        provenance=paths.PROVENANCE,
        forecast=FUTURES_IF_SET,
    output:
        geopackage=paths.GEOPACKAGE,
        project=paths.PROJECT,
        pgv_raster=paths.PGV_RASTER,
        loss_raster=paths.LOSS_RASTER,
        pgv_style=paths.PGV_STYLE,
        loss_style=paths.LOSS_STYLE,
        municipalities=paths.MUNICIPALITIES,
        workbook=paths.WORKBOOK,
        prefectures=paths.PREFECTURES,
        sites=paths.SITES,
        sensitivity=paths.SENSITIVITY,
        summary=paths.SUMMARY,
    params:
        code=CODE,
    log:
        f"{paths.LOGS}/layers.log",
    resources:
        mem_mb=memory(900, 1),
    script:
        "../scripts/layers.py"


rule page:
    message:
        "Writing the web map"
    input:
        results=paths.DAMAGE,
        provenance=paths.PROVENANCE,
        forecast=FUTURES_IF_SET,
    output:
        paths.PAGE,
    params:
        code=CODE,
    log:
        f"{paths.LOGS}/page.log",
    resources:
        mem_mb=memory(800, 1.2),
    script:
        "../scripts/page.py"


rule figure:
    message:
        "Drawing the summary figure"
    input:
        results=paths.DAMAGE,
        provenance=paths.PROVENANCE,
        forecast=FUTURES_IF_SET,
    output:
        picture=paths.FIGURE,
        pdf=paths.PDF,
    params:
        code=CODE,
    log:
        f"{paths.LOGS}/figure.log",
    priority: 1  # The longest of the three starts first.
    resources:
        mem_mb=memory(800, 0.5),
    script:
        "../scripts/figure.py"
