import com.mysql.cj.jdbc.JdbcConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/** Scenarios about the state of a connection. */
final class Sessions {
  private Sessions() {}

  static Object commit(Job job, String table, String options) throws SQLException {
    try (Connection writer = job.connect(options); Connection reader = job.connect(options)) {
      Rows.update(writer, "CREATE TABLE " + table + " (id INT)");
      writer.setAutoCommit(false);
      Rows.update(writer, "INSERT INTO " + table + " VALUES (1)");
      writer.commit();
      Rows.update(writer, "BEGIN");
      Rows.update(writer, "INSERT INTO " + table + " VALUES (2)");
      writer.rollback();
      writer.setAutoCommit(true);
      return Rows.query(reader, "SELECT id FROM " + table);
    }
  }

  static Object reset(Job job) throws SQLException {
    String state = "SELECT @mark, database()";
    try (JdbcConnection connection = job.connect("").unwrap(JdbcConnection.class)) {
      Rows.update(connection, "SET @mark = 'set'");
      Object before = Rows.query(connection, state).get(0);
      connection.changeUser("root", "");
      Object changed = Rows.query(connection, state).get(0);
      Rows.update(connection, "SET @mark = 'again'");
      connection.resetServerState();
      return List.of(before, changed, Rows.query(connection, state).get(0));
    }
  }

  static Object load(Job job) throws SQLException, IOException {
    Path file = Files.writeString(Files.createTempFile("thetis-client-", ".tsv"), "1\té\n2\t\\N\n");
    try (Connection connection = job.connect("allowLoadLocalInfile=true")) {
      Rows.update(connection, "CREATE TABLE loaded (id INT, word STRING)");
      int count = Rows.update(connection, "LOAD DATA LOCAL INFILE '" + file + "' INTO TABLE loaded");
      return List.of(count, Rows.query(connection, "SELECT * FROM loaded ORDER BY id"));
    } finally {
      Files.delete(file);
    }
  }
}
