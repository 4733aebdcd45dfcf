import com.google.gson.Gson;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.hl7.fhir.r5.elementmodel.Manager.FhirFormat;
import org.hl7.fhir.utilities.http.ManagedWebAccess;

/** Drives HL7's mapping engine for java.ts. Each line of JSON on standard input gets one line: a result or an error. */
public final class Harness {
  private record Request(
      String op, String release, List<String> packages, List<String> load, String source, int map, List<String> inputs,
      String format, int passes) {
    List<byte[]> bytes() {
      return inputs.stream().map(Base64.getDecoder()::decode).toList();
    }

    FhirFormat outputFormat() {
      return format.equals("xml") ? FhirFormat.XML : FhirFormat.JSON;
    }
  }

  private Definitions definitions;
  private final List<PreparedMap> maps = new ArrayList<>();

  public static void main(String[] arguments) throws IOException {
    ManagedWebAccess.setAccessPolicy(ManagedWebAccess.WebAccessPolicy.PROHIBITED);
    PrintStream replies = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    // The engine prints remarks of its own.
    System.setOut(System.err);
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    Harness harness = new Harness();
    Gson json = new Gson();
    for (String line; (line = requests.readLine()) != null; ) {
      Map<String, Object> reply;
      try {
        reply = Map.of("result", harness.answer(json.fromJson(line, Request.class)));
      } catch (Exception | Error error) {
        // The engine throws Error for faults in a map, too.
        error.printStackTrace();
        reply = Map.of("error", error.toString());
      }
      replies.println(json.toJson(reply));
    }
  }

  private Object answer(Request request) throws Exception {
    return switch (request.op) {
      case "open" -> open(request);
      case "prepare" -> prepare(request.source);
      case "transform" -> Base64.getEncoder()
          .encodeToString(maps.get(request.map).transform(request.bytes().get(0), request.outputFormat()));
      case "time" -> time(request);
      default -> throw new IllegalArgumentException("There is no operation " + request.op);
    };
  }

  private boolean open(Request request) throws Exception {
    maps.clear();
    definitions = new Definitions(request.release, request.packages);
    for (String file : request.load) definitions.add(file);
    return true;
  }

  private int prepare(String source) throws IOException {
    maps.add(new PreparedMap(definitions, source.contains("://") ? source : definitions.add(source)));
    return maps.size() - 1;
  }

  private long time(Request request) throws IOException {
    PreparedMap map = maps.get(request.map);
    List<byte[]> inputs = request.bytes();
    FhirFormat format = request.outputFormat();
    long start = System.nanoTime();
    for (int pass = 0; pass < request.passes; pass++) {
      for (byte[] input : inputs) map.transform(input, format);
    }
    return System.nanoTime() - start;
  }
}
