"""The ribbon's labels and tips by control id, and the messages that VBA shows without Python."""

from alicura_xl.model.text import Text

# A label whose id starts with a menu's, such as "new_", is a button in that menu.
LABELS = {
    "plan_group": Text("Plan", "Plan"),
    "solve": Text("Solve", "Resolver"),
    "check": Text("Check inputs", "Revisar datos"),
    "cancel": Text("Cancel", "Cancelar"),
    "studies_group": Text("Studies", "Estudios"),
    "rule": Text("Operating rule", "Regla de operación"),
    "scenarios": Text("Scenarios", "Escenarios"),
    "backtest": Text("Backtest", "Prueba histórica"),
    "retrospective": Text("Retrospective test", "Prueba retrospectiva"),
    "compare": Text("Compare", "Comparar"),
    "workbook_group": Text("Workbook", "Libro"),
    "new": Text("New workbook", "Libro nuevo"),
    "new_blank": Text("Blank", "En blanco"),
    "new_blank_river": Text("Blank river", "Río en blanco"),
    "new_plant": Text("Alicurá as it is modelled today", "Alicurá con el modelo actual"),
    "new_paper": Text("The paper, as its authors ran it", "El artículo, como se calculó"),
    "new_printed": Text("The paper, as printed", "El artículo, como se imprimió"),
    "new_limay": Text("A river: plants of the Limay", "Un río: centrales del Limay"),
    "import": Text("Import", "Importar"),
    "import_prices": Text("Prices", "Precios"),
    "import_flows": Text("Inflows as flows (m³/s)", "Aportes en caudal (m³/s)"),
    "import_volumes": Text("Inflows as volumes (hm³)", "Aportes en volumen (hm³)"),
    "import_losses": Text("Losses", "Pérdidas"),
    "import_turbined": Text("Actual operation: turbined", "Operación real: turbinado"),
    "import_spilled": Text("Actual operation: spilled", "Operación real: vertido"),
    "import_release": Text("Actual operation: total release", "Operación real: erogado total"),
    "import_storage": Text("Actual operation: stored volume", "Operación real: embalsado"),
    "regenerate": Text("Regenerate the paper's tables", "Regenerar las tablas del artículo"),
    "formulas_group": Text("Formulas", "Fórmulas"),
    "insert": Text("Insert formula", "Insertar fórmula"),
    "insert_VI": Text("Plan (Table VI)", "Plan (Tabla VI)"),
    "insert_summary": Text("Summary", "Resumen"),
    "insert_V": Text("Duals (Table V)", "Duales (Tabla V)"),
    "insert_VII": Text("Cost ranges (Table VII)", "Rangos de costos (Tabla VII)"),
    "insert_VIII": Text("RHS ranges (Table VIII)", "Rangos de recursos (Tabla VIII)"),
    "repair": Text("Repair links", "Reparar vínculos"),
    "help_group": Text("Help", "Ayuda"),
    "help": Text("Help", "Ayuda"),
}

TIPS = {
    "solve": Text(
        "Finds the best plan for this workbook, unsaved edits included, and writes the result "
        "sheets into it.",
        "Busca el mejor plan para este libro, incluidos los cambios sin guardar, y escribe en él "
        "las hojas de resultados.",
    ),
    "check": Text(
        "Shows how the inputs were understood, lists what is wrong or doubtful, and goes to the "
        "first such cell.",
        "Muestra cómo se interpretaron los datos, lista los erróneos o dudosos y va a la primera "
        "de esas celdas.",
    ),
    "cancel": Text(
        "Stops the run under way. The earlier results stay.",
        "Detiene el cálculo en curso. Se conservan los resultados anteriores.",
    ),
    "rule": Text(
        "Works out from the inflow record how much to release when the future is unknown.",
        "Calcula con el historial de aportes cuánto erogar cuando no se conoce el futuro.",
    ),
    "scenarios": Text(
        "Solves the horizon for every inflow sequence on record and every price factor.",
        "Resuelve el horizonte con cada serie histórica de aportes y cada factor de precio.",
    ),
    "backtest": Text(
        "Compares the rule with keeping the lake full and with perfect foresight, over the record.",
        "Compara, en el historial, la regla con mantener lleno el embalse y con la previsión "
        "perfecta.",
    ),
    "retrospective": Text(
        "Sets the plant's real operation beside the plans and the rule.",
        "Compara la operación real de la central con los planes y con la regla.",
    ),
    "compare": Text(
        "Solves this workbook (A) and a saved one that you choose (B), and opens a new workbook "
        "with the inputs that differ and the change in benefit, energy, spill and levels.",
        "Resuelve este libro (A) y otro guardado que usted elige (B), y abre un libro nuevo con "
        "los datos que difieren y el cambio en beneficio, energía, vertido y cotas.",
    ),
    "new": Text(
        "Opens a new workbook with the input sheets, empty or holding an example.",
        "Abre un libro nuevo con las hojas de datos, vacías o con un ejemplo.",
    ),
    "import": Text(
        "Copies a series from CSV or Excel files into its input sheet. Hourly prices can become "
        "price bands.",
        "Copia una serie de archivos CSV o Excel a su hoja de datos. Los precios horarios pueden "
        "pasar a bandas de precio.",
    ),
    "regenerate": Text(
        "Opens a new workbook with the paper's inputs, and computes its Tables V to VIII.",
        "Abre un libro nuevo con los datos del artículo y calcula sus Tablas V a VIII.",
    ),
    "insert": Text(
        "Enters a table that follows the inputs as you edit them: at the selected cell if it fits "
        "there, or else on a new sheet. Windows only.",
        "Inserta una tabla que se actualiza al cambiar los datos: en la celda seleccionada si "
        "cabe, o en una hoja nueva. Solo en Windows.",
    ),
    "repair": Text(
        "Mends ALICURA formulas that point at the add-in of another computer or show #NAME?, and "
        "tries again a Python that did not start.",
        "Repara las fórmulas ALICURA que apuntan al complemento de otro equipo o muestran "
        "#¿NOMBRE?, y reintenta un Python que no se inició.",
    ),
    "help": Text(
        "Opens a page on the buttons and the cell functions.",
        "Abre una página sobre los botones y las funciones de celda.",
    ),
}

# VBA fills in {detail}, and the build {doctor}: that command, for the add-in's own Python.
MESSAGES = {
    "title": Text("Alicurá", "Alicurá"),
    "starting": Text("Starting…", "Iniciando…"),
    "unchanged": Text("No result was changed.", "No se modificó ningún resultado."),
    "interrupted": Text(
        "Another macro stopped the run. Press its button again, or use Solve a copy.",
        "Otra macro detuvo el cálculo. Vuelva a pulsar su botón, o use Resolver una copia.",
    ),
    "choose other": Text(
        "Choose the workbook (B) to compare with this one (A)",
        "Elija el libro (B) que desea comparar con este (A)",
    ),
    "cancelled": Text("Cancelled.", "Cancelado."),
    "busy": Text(
        "A run is under way. Wait for it to end, or press Cancel.",
        "Hay un cálculo en curso. Espere a que termine o pulse Cancelar.",
    ),
    "no workbook": Text(
        "Open a workbook first. If it is in Protected View, press Enable Editing.",
        "Abra primero un libro. Si está en Vista protegida, pulse Habilitar edición.",
    ),
    "no python": Text(
        "Python did not start, or stopped early. For the cause and the cure, run this in a "
        "terminal:\n\n{doctor}\n\n{detail}",
        "Python no se inició o se detuvo antes de tiempo. Para ver la causa y la solución, ejecute "
        "esto en una terminal:\n\n{doctor}\n\n{detail}",
    ),
    "try a copy": Text(
        "Try again with “Solve a copy”? It takes a simpler route, and opens its result as a new "
        "workbook.",
        "¿Desea reintentar con «Resolver una copia»? Sigue un camino más simple y abre el "
        "resultado como un libro nuevo.",
    ),
    "no server": Text(
        "Python did not start. Run {doctor} in a terminal, then press Repair links. {detail}",
        "Python no se inició. Ejecute {doctor} en una terminal y pulse Reparar vínculos. {detail}",
    ),
    "excel refused": Text(
        "Excel refused a step ({detail}).", "Excel rechazó una operación ({detail})."
    ),
    "cells refused": Text(
        "{detail} holds merged cells or an array formula, so Excel would not take all the values. "
        "Unmerge or clear those cells, and import again.",
        "{detail} tiene celdas combinadas o una fórmula matricial, por lo que Excel no aceptaría "
        "todos los valores. Separe o borre esas celdas y vuelva a importar.",
    ),
    "looks refused": Text(
        "The new results are complete, but Excel refused part of {detail}.",
        "Los resultados nuevos están completos, pero Excel rechazó parte de {detail}.",
    ),
    "not restored": Text(
        "Excel would not take back one of its settings. Save your work and restart it, and check "
        "Formulas > Calculation Options.",
        "Excel no permitió restaurar una de sus opciones. Guarde su trabajo, reinícielo y revise "
        "Fórmulas > Opciones para el cálculo.",
    ),
    "not undone": Text(
        "Some sheets could not be put back as they were. Do not rely on them until a run succeeds.",
        "No se pudieron restaurar algunas hojas. No confíe en ellas hasta que un cálculo termine "
        "bien.",
    ),
    "out of date": Text(
        "Out of date: these results may not match the inputs. Run them again from the Alicurá tab.",
        "Desactualizado: estos resultados pueden no corresponder a los datos. Recalcúlelos desde "
        "la pestaña Alicurá.",
    ),
    "not marked": Text(
        "These sheets may be out of date, and could not be marked: {detail}.",
        "Estas hojas pueden estar desactualizadas, y no se pudieron marcar: {detail}.",
    ),
    "not on mac": Text(
        "The cell functions need Excel for Windows. On a Mac, use the buttons of the Alicurá tab.",
        "Las funciones de celda requieren Excel para Windows. En Mac, use los botones de la "
        "pestaña Alicurá.",
    ),
    "not calculated": Text(
        "Some inputs are not calculated yet. If this stays, press F9 and look for a circular "
        "reference.",
        "Aún hay datos sin calcular. Si esto persiste, pulse F9 y busque una referencia circular.",
    ),
    "on an input sheet": Text(
        "On an input sheet this formula would read itself. Move it to another sheet, or give it "
        "the inputs as ranges.",
        "En una hoja de datos esta fórmula se leería a sí misma. Muévala a otra hoja o indíquele "
        "los datos como rangos.",
    ),
    "several areas": Text(
        "Give each argument as one rectangle of cells.",
        "Indique cada argumento como un solo rectángulo de celdas.",
    ),
    "too large": Text(
        "{detail} is too large to read. Clear any stray cells far from the table.",
        "{detail} es demasiado grande. Borre las celdas sueltas que haya lejos de la tabla.",
    ),
    "arrays in 1904": Text(
        "This workbook uses the 1904 date system, so give the inputs as ranges of cells and not as "
        "computed arrays.",
        "Este libro usa el sistema de fechas 1904: indique los datos como rangos de celdas y no "
        "como matrices calculadas.",
    ),
    "links repaired": Text(
        "The ALICURA formulas now use this computer's add-in.",
        "Las fórmulas ALICURA ya usan el complemento de este equipo.",
    ),
    "formulas retried": Text(
        "The ALICURA formulas have tried again to start Python.",
        "Las fórmulas ALICURA volvieron a intentar iniciar Python.",
    ),
    "links sound": Text(
        "No ALICURA formula needs repair.", "Ninguna fórmula ALICURA necesita reparación."
    ),
    "links protected": Text(
        "Unprotect these sheets, then press Repair links again: {detail}.",
        "Desproteja estas hojas y vuelva a pulsar Reparar vínculos: {detail}.",
    ),
}

# "Solve a copy" has callbacks of its own, in AlicuraCopy.bas. Each "copy_" id names its job.
COPY_JOBS = ("solve", "rule", "scenarios", "backtest", "retrospective", "regenerate", "new_blank")
COPY_LABELS = {
    "copies_group": Text("On a copy", "En una copia"),
    "copies": Text("Other jobs", "Otras tareas"),
    **{f"copy_{job}": LABELS[job] for job in COPY_JOBS},
    "copy_solve": Text("Solve a copy", "Resolver una copia"),
    "copy_new_blank": Text("New blank workbook", "Libro nuevo en blanco"),
}
COPY_TIPS = {
    "copy_solve": Text(
        "Solves a copy of this workbook, unsaved edits included, and opens the results as a new "
        "workbook that is set up for printing. Use it if Solve fails.",
        "Resuelve una copia de este libro, incluidos los cambios sin guardar, y abre los "
        "resultados como un libro nuevo, listo para imprimir. Úselo si Resolver falla.",
    ),
    "copies": Text(
        "Runs a study, or opens a new workbook, by the same route as Solve a copy.",
        "Ejecuta un estudio, o abre un libro nuevo, por el mismo camino que Resolver una copia.",
    ),
}
COPY_MESSAGES = {
    "no workbook": MESSAGES["no workbook"],
    "stopped": Text(
        "The job did not finish. Unless you stopped it yourself, run this in a terminal for the "
        "cause and the cure:\n\n{doctor}",
        "La tarea no terminó. Si no la detuvo usted, ejecute esto en una terminal para ver la "
        "causa y la solución:\n\n{doctor}",
    ),
}
