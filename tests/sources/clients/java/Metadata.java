import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.JDBCType;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Scenarios that ask what there is. */
final class Metadata {
  private Metadata() {}

  static Object ofDatabase(Job job, String options) throws SQLException {
    try (Connection connection = job.connect(options)) {
      DatabaseMetaData meta = connection.getMetaData();
      return Map.of(
          "catalogs", Rows.of(meta.getCatalogs()),
          "tables", Rows.of(meta.getTables("shop", null, "%", null), "TABLE_NAME", "TABLE_TYPE"),
          "columns", Rows.of(meta.getColumns("shop", null, "samples", "%"),
              "COLUMN_NAME", "TYPE_NAME", "COLUMN_SIZE", "IS_NULLABLE"),
          "keys", Rows.of(meta.getPrimaryKeys("shop", null, "samples"), "COLUMN_NAME"),
          "references", Rows.of(meta.getImportedKeys("shop", null, "samples")),
          "indexes", Rows.of(meta.getIndexInfo("shop", null, "samples", false, true), "COLUMN_NAME"),
          "procedures", Rows.of(meta.getProcedures("shop", null, "%")),
          "types", Rows.of(meta.getTypeInfo(), "TYPE_NAME"));
    }
  }

  static Object ofResult(Job job, String options) throws SQLException {
    try (Connection connection = job.connect(options);
        PreparedStatement select = connection.prepareStatement("SELECT * FROM shop.samples")) {
      ResultSetMetaData meta = select.getMetaData();
      Map<String, Object> columns = new LinkedHashMap<>();
      for (int i = 1; i <= meta.getColumnCount(); i++) {
        columns.put(meta.getColumnLabel(i), Map.of(
            "type", JDBCType.valueOf(meta.getColumnType(i)).getName(),
            "precision", meta.getPrecision(i),
            "scale", meta.getScale(i),
            "signed", meta.isSigned(i),
            "table", meta.getCatalogName(i) + "." + meta.getTableName(i)));
      }
      return columns;
    }
  }
}
