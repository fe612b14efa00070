import java.util.List;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hive.common.type.Date;
import org.apache.hadoop.hive.common.type.Timestamp;
import org.apache.hadoop.hive.ql.io.orc.OrcFile;
import org.apache.hadoop.hive.ql.io.orc.Writer;
import org.apache.hadoop.hive.serde2.typeinfo.TypeInfoUtils;

/**
 * Writes a.orc with Hive's own writer:
 * `java --add-opens java.base/java.net=ALL-UNNAMED -cp hive-exec-3.1.3.jar:HADOOP_JARS MakeFile.java`.
 */
public class MakeFile {
  public static void main(String[] arguments) throws Exception {
    var type = TypeInfoUtils.getTypeInfoFromTypeString("struct<id:int,day:date,clock:timestamp,recent:date>");
    var options = OrcFile.writerOptions(new Properties(), new Configuration())
        .inspector(TypeInfoUtils.getStandardJavaObjectInspectorFromTypeInfo(type));
    Writer writer = OrcFile.createWriter(new Path("a.orc"), options);
    writer.addRow(List.of(1, Date.valueOf("0001-01-01"), Timestamp.valueOf("1000-06-01 12:00:00"), Date.valueOf("1582-10-15")));
    writer.addRow(List.of(2, Date.valueOf("2020-02-29"), Timestamp.valueOf("2020-02-29 01:02:03"), Date.valueOf("2020-02-29")));
    writer.close();
  }
}
