import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Scenarios that write and read values. */
final class Values {
  private Values() {}

  static Object roundTrip(Job job, String table, String options, boolean batch) throws SQLException {
    try (Connection connection = job.connect(options)) {
      Rows.update(connection, Job.on(table, job.create()));
      try (PreparedStatement insert = connection.prepareStatement(Job.on(table, job.insert()))) {
        List<Integer> counts = new ArrayList<>();
        for (List<String> row : job.rows()) {
          for (int i = 0; i < row.size(); i++) {
            insert.setObject(i + 1, row.get(i) == null ? null : parameter(job.kinds().get(i), row.get(i)));
          }
          if (batch) {
            insert.addBatch();
          } else {
            counts.add(insert.executeUpdate());
          }
        }
        return Map.of(
            "statement", insert.getClass().getSimpleName(),
            "counts", batch ? insert.executeBatch() : counts,
            "rows", Rows.query(connection, Job.on(table, job.select())));
      }
    }
  }

  static Object streams(Job job, String table, String options) throws SQLException {
    String text = "é中'\\x".repeat(30_000);
    try (Connection connection = job.connect(options)) {
      Rows.update(connection, "CREATE TABLE " + table + " (id INT, characters STRING, bytes STRING)");
      try (PreparedStatement insert = connection.prepareStatement("INSERT INTO " + table + " VALUES (1, ?, ?)")) {
        insert.setCharacterStream(1, new StringReader(text));
        insert.setBinaryStream(2, new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)));
        insert.executeUpdate();
      }
      List<String> stored = Rows.query(connection, "SELECT characters, bytes FROM " + table).get(0);
      return stored.stream().map(text::equals).toList();
    }
  }

  static Object cursor(Job job, String options) throws SQLException {
    String sql = "SELECT number FROM numbers('number' = '5000') WHERE number < ? ORDER BY number";
    try (Connection connection = job.connect(options);
        PreparedStatement select = connection.prepareStatement(sql)) {
      select.setFetchSize(100);
      List<Object> results = new ArrayList<>();
      for (int count : new int[] {4321, 0, 100, 1}) {
        select.setInt(1, count);
        results.add(Rows.of(select.executeQuery()));
      }
      return results;
    }
  }

  private static Object parameter(String kind, String text) {
    return switch (kind) {
      case "boolean" -> "1".equals(text);
      case "integer" -> Long.valueOf(text);
      // The driver sends a BigInteger as a BIGINT.
      case "huge" -> new BigDecimal(text);
      case "float" -> Float.valueOf(text);
      case "double" -> Double.valueOf(text);
      case "decimal" -> new BigDecimal(text);
      case "date" -> LocalDate.parse(text);
      case "datetime" -> LocalDateTime.parse(text.replace(' ', 'T'));
      default -> text;
    };
  }
}
