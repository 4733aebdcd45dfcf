import java.io.IOException;
import javassist.ClassPool;
import javassist.CtClass;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.elementmodel.ObjectConverter;
import org.hl7.fhir.r5.elementmodel.Property;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.DataType;
import org.hl7.fhir.r5.model.StringType;
import org.hl7.fhir.utilities.xhtml.XhtmlParser;

/**
 * Mends three faults of this version that would leave little to compare: it crashes on writing XHTML, and on writing the
 * result of c(), cc() or translate() to a choice (Matchbox mends both), and XHTML has no `value`. Run at installation.
 */
public final class Repairs {
  public static void main(String[] arguments) throws Exception {
    CtClass element = ClassPool.getDefault().get("org.hl7.fhir.r5.elementmodel.Element");
    element.getDeclaredMethod("setValue").insertBefore("if (isXhtml()) { Repairs.setXhtml($0, $1); return; }");
    element
        .getMethod("getProperty", "(ILjava/lang/String;Z)[Lorg/hl7/fhir/r5/model/Base;")
        .insertBefore("if ($2.equals(\"value\") && isXhtml()) return Repairs.valueOfXhtml($0);");
    element
        .getMethod("setProperty", "(ILjava/lang/String;Lorg/hl7/fhir/r5/model/Base;)Lorg/hl7/fhir/r5/model/Base;")
        .insertBefore("$3 = Repairs.forChoice($0, $2, $3);");
    element.writeFile(arguments[0]);
  }

  public static void setXhtml(Element element, String text) throws IOException {
    element.setXhtml(text == null ? null : new XhtmlParser().setXmlMode(true).parse(text, null).getDocumentElement(), text);
  }

  public static Base[] valueOfXhtml(Element element) {
    return new Base[] {new StringType(element.primitiveValue())};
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
