import javassist.ClassPool;
import javassist.CtClass;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.elementmodel.ObjectConverter;
import org.hl7.fhir.r5.elementmodel.Property;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.DataType;

/**
 * Two crashes that Matchbox has mended in its copy of the engine, and without which no map with a narrative runs: on
 * writing XHTML, and on writing the result of c(), cc() or translate() to a choice. Run once, at installation.
 */
public final class Repairs {
  public static void main(String[] arguments) throws Exception {
    CtClass element = ClassPool.getDefault().get("org.hl7.fhir.r5.elementmodel.Element");
    element.getDeclaredMethod("setValue").insertBefore("if (isXhtml()) { setXhtml(null, $1); return; }");
    element
        .getMethod("setProperty", "(ILjava/lang/String;Lorg/hl7/fhir/r5/model/Base;)Lorg/hl7/fhir/r5/model/Base;")
        .insertBefore("$3 = Repairs.forChoice($0, $2, $3);");
    element.writeFile(arguments[0]);
  }

  public static Base forChoice(Element parent, String name, Base value) {
    if (value.isPrimitive() || !(value instanceof DataType data)) return value;
    Property choice = parent.getProperty().getChildSimpleName(name, name);
    if (choice == null || !choice.getName().endsWith("[x]")) return value;
    Element converted = new ObjectConverter(choice.getContext()).convert(choice, data);
    converted.setType(value.fhirType());
    return converted;
  }
}
