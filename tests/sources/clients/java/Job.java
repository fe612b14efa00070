import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;

/** The server's port, and the samples with their statements. */
record Job(int port, List<String> kinds, List<List<String>> rows, String create, String insert, String select) {
  Connection connect(String options) throws SQLException {
    return DriverManager.getConnection("jdbc:mysql://127.0.0.1:" + port + "/scratch?" + options, "root", "");
  }

  static String on(String table, String template) {
    return template.replace("{table}", table);
  }
}
