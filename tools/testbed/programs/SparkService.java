import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.RowDelta;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.GenericAppenderFactory;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.InternalRecordWrapper;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.deletes.EqualityDeleteWriter;
import org.apache.iceberg.io.OutputFileFactory;
import org.apache.iceberg.spark.Spark3Util;
import org.apache.iceberg.spark.SparkSchemaUtil;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.jdk.javaapi.CollectionConverters;

/**
 * One Spark for many callers. A request is a JSON list of steps, which run in a session of their own, and its answer
 * has each step's rows. Arguments: host, port, the secret that callers send, then Spark's settings as NAME=VALUE.
 */
public final class SparkService {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS");

  private SparkService() {}

  /** Runs until the process is stopped. */
  public static void main(String[] args) throws IOException {
    SparkSession.Builder builder = SparkSession.builder().enableHiveSupport();
    for (int i = 3; i < args.length; i++) {
      String[] pair = args[i].split("=", 2);
      builder.config(pair[0], pair[1]);
    }
    SparkSession spark = builder.getOrCreate();
    spark.sparkContext().setLogLevel("WARN");
    HttpServer server = HttpServer.create(new InetSocketAddress(args[0], Integer.parseInt(args[1])), 0);
    server.setExecutor(Executors.newFixedThreadPool(4));
    server.createContext("/", exchange -> {
      if (args[2].equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
        serve(spark.newSession(), exchange);
      } else {
        answer(exchange, 401, "Wrong secret");
      }
    });
    server.start();
  }

  private static void serve(SparkSession session, HttpExchange exchange) throws IOException {
    SparkSession.setActiveSession(session);
    List<Object> results = new ArrayList<>();
    JsonNode current = null;
    try {
      for (JsonNode step : JSON.readTree(exchange.getRequestBody())) {
        current = step;
        List<Row> rows = step.isTextual() ? session.sql(step.asText()).collectAsList() : deleteEqual(session, step);
        results.add(rows.stream().map(SparkService::plain).toList());
      }
    } catch (Exception | LinkageError | AssertionError error) {
      error.printStackTrace();
      answer(exchange, 400, error + "\nin " + current);
      return;
    }
    answer(exchange, 200, results);
  }

  private static void answer(HttpExchange exchange, int status, Object body) throws IOException {
    byte[] bytes = JSON.writeValueAsBytes(body);
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
    exchange.close();
  }

  /** A value as JSON can hold it without loss. */
  private static Object plain(Object value) {
    Map<String, Object> members = new LinkedHashMap<>();
    if (value instanceof Row row) {
      for (int i = 0; i < row.size(); i++) {
        members.put(row.schema().fieldNames()[i], plain(row.get(i)));
      }
      return members;
    } else if (value instanceof scala.collection.Map<?, ?> map) {
      CollectionConverters.asJava(map).forEach((key, member) -> members.put(String.valueOf(plain(key)), plain(member)));
      return members;
    } else if (value instanceof scala.collection.Seq<?> list) {
      return CollectionConverters.asJava(list).stream().map(SparkService::plain).toList();
    } else if (value instanceof Instant instant) {
      return CLOCK.format(instant.atOffset(ZoneOffset.UTC));
    } else if (value instanceof LocalDateTime clock) {
      return CLOCK.format(clock);
    } else if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    } else if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (value instanceof Long number && (number >= 1L << 53 || number <= -(1L << 53))) {
      return number.toString();
    }
    return value == null || value instanceof Number || value instanceof Boolean ? value : value.toString();
  }

  /** Spark's SQL writes no equality deletes, so Iceberg's Java API does, as it does for Flink. */
  private static List<Row> deleteEqual(SparkSession session, JsonNode step) throws Exception {
    Table table = Spark3Util.loadIcebergTable(session, step.get("deleteFrom").asText());
    Dataset<Row> rows = session.sql(step.get("rows").asText());
    Schema schema = SparkSchemaUtil.convert(table.schema(), rows.schema());
    int[] ids = Arrays.stream(JSON.treeToValue(step.get("equalOn"), String[].class))
        .mapToInt(name -> schema.findField(name).fieldId())
        .toArray();
    FileFormat format = FileFormat.fromString(table.properties().getOrDefault("write.format.default", "parquet"));
    var files = OutputFileFactory.builderFor(table, 0, 0).format(format).build();
    var writers = new GenericAppenderFactory(table.schema(), table.spec(), ids, schema, null);
    Map<PartitionKey, EqualityDeleteWriter<Record>> open = new HashMap<>();
    PartitionKey partition = new PartitionKey(table.spec(), schema);
    InternalRecordWrapper wrapper = new InternalRecordWrapper(schema.asStruct());
    for (Row row : rows.collectAsList()) {
      Record record = (Record) generic(row, schema.asStruct());
      partition.partition(wrapper.wrap(record));
      open.computeIfAbsent(partition.copy(), key -> writers.newEqDeleteWriter(files.newOutputFile(), format, key))
          .write(record);
    }
    RowDelta delta = table.newRowDelta();
    for (EqualityDeleteWriter<Record> writer : open.values()) {
      writer.close();
      delta.addDeletes(writer.toDeleteFile());
    }
    delta.commit();
    return List.of();
  }

  private static Object generic(Object value, Type type) {
    if (value instanceof Row row) {
      Record record = GenericRecord.create(type.asStructType());
      for (Types.NestedField field : type.asStructType().fields()) {
        record.setField(field.name(), generic(row.getAs(field.name()), field.type()));
      }
      return record;
    } else if (value instanceof Instant instant) {
      return instant.atOffset(ZoneOffset.UTC);
    }
    return value instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : value;
  }
}
