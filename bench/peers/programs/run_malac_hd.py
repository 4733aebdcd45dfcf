import importlib
import io
import json
import shutil
from pathlib import Path

from answer import answer
import malac.hd.resources
from malac.models.cda import ch_ext_pharm
from malac.models.fhir import r4, utils


def prepare(job):
    # It takes the release from a map's file name, and looks for imports in the map's folder.
    major = job["fhirVersion"][0]
    generator = importlib.import_module(f"malac.hd.core.fhir.r{major}.generator.fml")
    folder = Path(__file__).parents[3] / ".cache" / "bench" / "malac-hd"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()

    def place(file):
        return str(shutil.copyfile(file, folder / f"{Path(file).stem}.{major}.map"))

    def place_concept_map(file):
        # It reads those beside a map in R5's shape only.
        copy = folder / Path(file).name
        copy.write_bytes(Path(file).read_bytes().replace(b'"equivalence":', b'"relationship":'))
        return str(copy)

    concept_maps = [file for file in job["load"] if file.endswith((".json", ".xml"))]
    malac.hd.resources.load_with_env_fallback([place_concept_map(file) for file in concept_maps])
    for file in set(job["load"]) - set(concept_maps):
        place(file)

    def compile_map(file):
        source = place(file)
        parsed = generator.parse(source, silence=True)
        entry = parsed.group[0]
        code = {"__name__": "compiled"}
        exec(parsed.convert(source=getattr(parsed, "temp_filename", None) or source), code)
        # Its own `transform` works on files, logs and indents. These are the same steps without that.
        urls = {(used.alias or used.url).value: used.url.value for used in parsed.structure}
        target_type = urls[entry.input[1].type_.value].rsplit("/", 1)[1]
        model = importlib.import_module(f"malac.models.fhir.r{major}")

        def transform(data):
            if job["packages"]:
                source = ch_ext_pharm.parse(io.BytesIO(data), silence=True)
            else:
                source = utils.parse_json(r4, json.loads(data))
            target = getattr(model, target_type)()
            code[entry.name.value](source, target)
            return json.dumps(target.exportJson(), separators=(",", ":")).encode()

        return transform

    return compile_map


answer(prepare)
