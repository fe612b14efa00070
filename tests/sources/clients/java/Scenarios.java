import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Runs Connector/J's scenarios, and prints what each saw for connector-j.test.ts to judge. */
public final class Scenarios {
  private static final String SERVER = "useServerPrepStmts=true&emulateUnsupportedPstmts=false";
  private static final String REWRITE = "&rewriteBatchedStatements=true";

  private Scenarios() {}

  public static void main(String[] args) {
    Gson gson = new GsonBuilder().serializeNulls().create();
    Job job = gson.fromJson(new InputStreamReader(System.in, StandardCharsets.UTF_8), Job.class);
    Map<String, Callable<Object>> scenarios = new LinkedHashMap<>();
    Map.of("client", "useServerPrepStmts=false", "server", SERVER).forEach((side, options) -> {
      scenarios.put(side + " single", () -> Values.roundTrip(job, side, options, false));
      scenarios.put(side + " batch", () -> Values.roundTrip(job, side + "_batch", options + REWRITE, true));
      scenarios.put(side + " streams", () -> Values.streams(job, side + "_streams", options));
      scenarios.put(side + " result", () -> Metadata.ofResult(job, options));
      scenarios.put(side + " commit", () -> Sessions.commit(job, side + "_commit", options));
    });
    scenarios.put("cursor", () -> Values.cursor(job, SERVER + "&useCursorFetch=true"));
    scenarios.put("metadata true", () -> Metadata.ofDatabase(job, "useInformationSchema=true"));
    scenarios.put("metadata false", () -> Metadata.ofDatabase(job, "useInformationSchema=false"));
    scenarios.put("reset", () -> Sessions.reset(job));
    scenarios.put("load", () -> Sessions.load(job));

    Map<String, Object> outcomes = new LinkedHashMap<>();
    scenarios.forEach((name, scenario) -> outcomes.put(name, outcome(scenario)));
    new PrintStream(System.out, true, StandardCharsets.UTF_8).println(gson.toJson(outcomes));
  }

  private static Object outcome(Callable<Object> scenario) {
    try {
      return Collections.singletonMap("saw", scenario.call());
    } catch (Exception error) {
      return Map.of("error", error + " at " + List.of(error.getStackTrace()));
    }
  }
}
