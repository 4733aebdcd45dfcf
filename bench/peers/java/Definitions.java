import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.fhir.ucum.UcumEssenceService;
import org.fhir.ucum.UcumException;
import org.hl7.fhir.r5.context.IWorkerContext;
import org.hl7.fhir.r5.context.SimpleWorkerContext;
import org.hl7.fhir.r5.model.CanonicalResource;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.utils.structuremap.StructureMapUtilities;
import org.hl7.fhir.utilities.npm.NpmPackage;
import org.hl7.fhir.validation.ValidatorUtils;
import org.hl7.fhir.validation.instance.InstanceValidatorFactory;

/** A release's core definitions with a job's own. A URL such as .../fhir/4.0/StructureDefinition/X is X of that release. */
final class Definitions extends SimpleWorkerContext {
  private static final Pattern VERSIONED = Pattern.compile("http://hl7.org/fhir/(\\d\\.\\d)/(StructureDefinition/.*)");
  private static final Map<String, SimpleWorkerContext> CORES = new HashMap<>();
  private static UcumEssenceService units;

  private final String release;
  private StructureMapUtilities mapParser;

  Definitions(String release, List<String> packages) throws IOException, UcumException {
    super(core(release));
    this.release = release;
    stayOffline(this);
    if (units == null) units = new UcumEssenceService(Definitions.class.getResourceAsStream("/ucum-essence.xml"));
    setUcumService(units);
    setValidatorFactory(new InstanceValidatorFactory());
    for (String file : packages) {
      NpmPackage npm = NpmPackage.fromPackage(new ByteArrayInputStream(Files.readAllBytes(Path.of(file))));
      loadFromPackage(npm, ValidatorUtils.loaderForVersion(npm.fhirVersion()), false);
    }
  }

  private static SimpleWorkerContext core(String release) {
    return CORES.computeIfAbsent(release, unused -> {
      try {
        NpmPackage npm = NpmPackage.fromFolder(Path.of(System.getProperty("cores"), release).toString());
        return stayOffline(new SimpleWorkerContextBuilder()
            .withAllowLoadingDuplicates(true)
            .withDefaultParams()
            .fromPackage(npm, ValidatorUtils.loaderForVersion(npm.fhirVersion()), false));
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    });
  }

  private static SimpleWorkerContext stayOffline(SimpleWorkerContext context) {
    context.setCanRunWithoutTerminology(true);
    context.setNoTerminologyServer(true);
    return context;
  }

  /** The definitions that read and write data of a type. */
  IWorkerContext releaseOf(String url) {
    Matcher versioned = VERSIONED.matcher(url);
    return versioned.matches() && !versioned.group(1).equals(release) ? core(versioned.group(1)) : this;
  }

  @Override
  public <T extends Resource> T fetchResource(Class<T> type, String url, VersionResolutionRules rules) {
    Matcher versioned = type == StructureDefinition.class && url != null ? VERSIONED.matcher(url) : null;
    if (versioned == null || !versioned.matches()) return super.fetchResource(type, url, rules);
    return releaseOf(url).fetchResource(type, "http://hl7.org/fhir/" + versioned.group(2), rules);
  }

  /** Adds a file of FML, JSON or XML, and gives its canonical URL. */
  String add(String file) throws IOException {
    String text = Files.readString(Path.of(file)).replace("\uFEFF", "");
    Resource resource;
    if (file.endsWith(".json") || file.endsWith(".xml")) {
      var bytes = new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
      resource = ValidatorUtils.loaderForVersion(getVersion()).loadResource(bytes, file.endsWith(".json"));
    } else {
      if (mapParser == null) mapParser = new StructureMapUtilities(this);
      resource = mapParser.parse(text, Path.of(file).getFileName().toString());
    }
    cacheResource(resource);
    return ((CanonicalResource) resource).getUrl();
  }
}
