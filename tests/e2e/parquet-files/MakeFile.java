import java.nio.ByteBuffer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.GroupWriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/**
 * Writes a file beside it, with Hadoop's and Parquet's Java libraries: `java -cp JARS MakeFile.java NAME CODEC PAGES`.
 * `old.parquet GZIP v1` takes Parquet 1.8.1, as Hive 2 and Spark 2 have it; `lz4-v1.parquet LZ4 v1` and
 * `lz4-v2.parquet LZ4 v2` take 1.16.
 */
public class MakeFile {
  public static void main(String[] arguments) throws Exception {
    MessageType type = MessageTypeParser.parseMessageType("message rows { required int32 id; optional binary word (UTF8);"
        + " required fixed_len_byte_array(2) price (DECIMAL(4,2)); required int96 at; repeated int32 list; }");
    Configuration settings = new Configuration();
    // So that a page is several blocks.
    settings.setInt("io.compression.codec.lz4.buffersize", 512);
    GroupWriteSupport.setSchema(type, settings);
    try (ParquetWriter<Group> writer = new ParquetWriter<>(new Path(arguments[0]), new GroupWriteSupport(),
        CompressionCodecName.valueOf(arguments[1]), 4096, 1024, 1024, true, false, WriterVersion.fromString(arguments[2]), settings)) {
      for (int id = 0; id < 600; id++) {
        Group row = new SimpleGroup(type).append("id", id);
        if (id % 4 < 3) row.append("word", new String[] {"a", "z", "\u8336"}[id % 4]);
        row.append("price", Binary.fromByteArray(ByteBuffer.allocate(2).putShort((short) (id % 256)).array()));
        // Days from 1 January 2020, and hours.
        row.append("at", new NanoTime(2_458_850 + id, id % 3 * 3_600_000_000_000L));
        for (int at = 0; at < id % 3; at++) row.append("list", id);
        writer.write(row);
      }
    }
  }
}
