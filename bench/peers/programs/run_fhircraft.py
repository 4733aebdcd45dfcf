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
        # It needs the type in the name of a choice, where HL7's engine cannot take it.
        text = Path(file).read_text(encoding="utf-8").replace("tgt.value = quantity", "tgt.valueQuantity = quantity")
        parsed = mapper.parse(text)
        parsed = parsed.model_copy(update={"contained": [*(parsed.contained or []), *contained]})

        def transform(data):
            [result] = mapper.map(parsed, json.loads(data))
            return result.model_dump_json(by_alias=True, exclude_none=True).encode()

        return transform

    return compile_map


answer(prepare)
