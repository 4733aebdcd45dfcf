import json
from pathlib import Path

from answer import answer
from fhircraft.config import configure
from fhircraft.fhir.mapper import FHIRStructureMapper
from fhircraft.fhir.resources import get_fhir_type

# The other engines check no invariants either. Its registries stay offline unless they are told otherwise.
configure(validation_mode="skip")


def prepare(job):
    if job["packages"]:
        raise NotImplementedError("Its mapper takes no CDA document.")
    release = f"R{job['fhirVersion'][0]}"
    mapper = FHIRStructureMapper(release)
    concept_maps = []
    for file in job["load"]:
        text = Path(file).read_text(encoding="utf-8")
        if file.endswith(".json"):
            concept_maps.append(get_fhir_type("ConceptMap", release).model_validate_json(text))
        else:
            mapper.register_map(mapper.parse(text))
    # It finds only the concept maps that a map contains, and those by id.
    contained = [one.model_copy(update={"id": str(one.url)}) for one in concept_maps]

    def compile_map(file):
        parsed = mapper.parse(Path(file).read_text(encoding="utf-8"))
        parsed = parsed.model_copy(update={"contained": [*(parsed.contained or []), *contained]})
        return lambda data: mapper.map(parsed, json.loads(data))[0].model_dump_json(by_alias=True, exclude_none=True).encode()

    return compile_map


answer(prepare)
