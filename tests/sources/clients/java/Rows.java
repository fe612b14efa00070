import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;

/** Runs statements, and turns the objects that the driver gives into text. */
final class Rows {
  private static final DateTimeFormatter DATETIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS");

  private Rows() {}

  static int update(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return statement.executeUpdate(sql);
    }
  }

  static List<List<String>> query(Connection connection, String sql) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return of(statement.executeQuery());
    }
  }

  /** The columns with these labels, or all. */
  static List<List<String>> of(ResultSet result, String... labels) throws SQLException {
    try (result) {
      int count = labels.length > 0 ? labels.length : result.getMetaData().getColumnCount();
      List<List<String>> rows = new ArrayList<>();
      while (result.next()) {
        List<String> row = new ArrayList<>();
        for (int i = 0; i < count; i++) {
          row.add(text(labels.length > 0 ? result.getObject(labels[i]) : result.getObject(i + 1)));
        }
        rows.add(row);
      }
      return rows;
    }
  }

  private static String text(Object value) {
    if (value instanceof Boolean flag) {
      return flag ? "1" : "0";
    }
    if (value instanceof BigDecimal number) {
      return number.toPlainString();
    }
    if (value instanceof LocalDateTime moment) {
      return DATETIME.format(moment);
    }
    return value == null ? null : value.toString();
  }
}
