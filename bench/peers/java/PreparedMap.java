import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.hl7.fhir.exceptions.FHIRException;
import org.hl7.fhir.r5.context.IWorkerContext;
import org.hl7.fhir.r5.context.IWorkerContext.VersionResolutionRules;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.elementmodel.Manager;
import org.hl7.fhir.r5.elementmodel.Manager.FhirFormat;
import org.hl7.fhir.r5.elementmodel.ParserBase;
import org.hl7.fhir.r5.formats.IParser.OutputStyle;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.model.StructureDefinition.StructureDefinitionKind;
import org.hl7.fhir.r5.model.StructureMap;
import org.hl7.fhir.r5.model.StructureMap.StructureMapModelMode;
import org.hl7.fhir.r5.utils.structuremap.StructureMapUtilities;

/** A map with everything looked up that does not depend on the input. Matchbox and the validator do that on each call. */
final class PreparedMap {
  private record Side(IWorkerContext release, StructureDefinition type) {}

  private final StructureMap map;
  private final Side source;
  private final Side target;
  private final Host host;
  private final StructureMapUtilities engine;

  PreparedMap(Definitions definitions, String url) {
    map = definitions.fetchResource(StructureMap.class, url, VersionResolutionRules.defaultRule());
    if (map == null) throw new FHIRException("There is no map " + url);
    source = side(definitions, StructureMapModelMode.SOURCE);
    target = side(definitions, StructureMapModelMode.TARGET);
    host = new Host(definitions);
    engine = new StructureMapUtilities(definitions, host);
  }

  /** The first structure that the map uses on a side is its root, as in Matchbox. */
  private Side side(Definitions definitions, StructureMapModelMode mode) {
    String url = map.getStructure().stream()
        .filter(structure -> structure.getMode() == mode)
        .findFirst()
        .orElseThrow(() -> new FHIRException("The map uses no structure as " + mode.toCode()))
        .getUrl();
    StructureDefinition type = definitions.fetchResource(StructureDefinition.class, url, VersionResolutionRules.defaultRule());
    if (type == null) throw new FHIRException("There is no type " + url);
    return new Side(definitions.releaseOf(url), type);
  }

  byte[] transform(byte[] input, FhirFormat outputFormat) throws IOException {
    ParserBase parser = Manager.makeParser(source.release, formatOf(input));
    if (source.type.getKind() == StructureDefinitionKind.LOGICAL) parser.setLogical(source.type);
    Element from = parser.parseSingle(new ByteArrayInputStream(input), null);
    Element to = Manager.build(target.release, target.type);
    host.begin(from, target.release);
    engine.transform(null, from, map, to);
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    Manager.compose(target.release, to, output, outputFormat, OutputStyle.NORMAL, null);
    return output.toByteArray();
  }

  private static FhirFormat formatOf(byte[] input) {
    for (byte one : input) {
      if (one == '<') return FhirFormat.XML;
      if (one == '{') break;
    }
    return FhirFormat.JSON;
  }
}
