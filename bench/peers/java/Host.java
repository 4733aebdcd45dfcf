import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hl7.fhir.exceptions.FHIRException;
import org.hl7.fhir.r5.conformance.profile.ProfileUtilities;
import org.hl7.fhir.r5.context.IWorkerContext;
import org.hl7.fhir.r5.context.IWorkerContext.VersionResolutionRules;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.elementmodel.Manager;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.Coding;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.utils.structuremap.ITransformerServices;

/** What the engine leaves to the program around it. The validator's own host cannot resolve(), or create an id. */
final class Host implements ITransformerServices {
  private final Definitions definitions;
  private IWorkerContext targetRelease;
  private Element source;
  private Map<String, Element> entries;

  Host(Definitions definitions) {
    this.definitions = definitions;
  }

  void begin(Element source, IWorkerContext targetRelease) {
    this.source = source;
    this.targetRelease = targetRelease;
    entries = null;
  }

  @Override
  public Base createType(Object appInfo, String name, ProfileUtilities profiles) {
    String url = name.equals("http://hl7.org/fhirpath/System.String") ? "string" : name;
    StructureDefinition type = targetRelease.fetchResource(StructureDefinition.class, url, VersionResolutionRules.defaultRule());
    if (type == null) type = definitions.fetchResource(StructureDefinition.class, url, VersionResolutionRules.defaultRule());
    if (type == null) throw new FHIRException("There is no type " + name);
    return Manager.build(targetRelease, type, profiles);
  }

  @Override
  public Base resolveReference(Object appContext, String url) {
    if (entries == null) {
      entries = new HashMap<>();
      for (Element entry : source.getChildren("entry")) {
        Element resource = entry.getNamedChild("resource");
        if (resource == null) continue;
        entries.putIfAbsent(entry.getNamedChildValue("fullUrl"), resource);
        entries.putIfAbsent(resource.fhirType() + "/" + resource.getIdBase(), resource);
      }
    }
    Element entry = entries.get(url);
    return entry != null ? entry : definitions.fetchResource(Resource.class, url, VersionResolutionRules.defaultRule());
  }

  @Override
  public Base createResource(Object appInfo, Base resource, boolean atRoot) {
    return resource;
  }

  @Override
  public Coding translate(Object appInfo, Coding source, String conceptMap) {
    throw new FHIRException("There is no concept map " + conceptMap);
  }

  @Override
  public List<Base> performSearch(Object appContext, String url) {
    throw new FHIRException("A map cannot search");
  }

  @Override
  public void log(String message) {}
}
