import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.TimeZone;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hive.common.type.HiveDecimal;
import org.apache.hadoop.hive.ql.exec.vector.*;
import org.apache.orc.*;

/**
 * Writes most of `files` with ORC's own Java library, which Hive, Spark and Iceberg use. Run it in that folder, with
 * Spark's jars: `java -cp "$SPARK_JARS" ../MakeFiles.java`.
 */
public class MakeFiles {
  static final String TYPES = "struct<id:int,flag:boolean,i8:tinyint,i16:smallint,i32:int,i64:bigint,f32:float,f64:double,"
      + "d9:decimal(9,2),d18:decimal(18,6),d38:decimal(38,18),whole:decimal(38,0),day:date,at:timestamp,"
      + "word:string,text:varchar(40),code:char(5),bytes:binary,list:array<array<int>>,"
      + "pairs:map<string,struct<n:bigint,tags:array<string>>>,point:struct<x:int,within:struct<y:string>>>";
  static final Random RANDOM = new Random(1);

  static List<Object> row(Object... values) {
    return Arrays.asList(values);
  }

  static List<Object> listOf(int size, IntFunction<Object> item) {
    return IntStream.range(0, size).mapToObj(item).collect(Collectors.toList());
  }

  static Object random(TypeDescription type, boolean mayBeNull) {
    if (mayBeNull && RANDOM.nextInt(6) == 0) return null;
    List<TypeDescription> members = type.getChildren();
    return switch (type.getCategory()) {
      case BOOLEAN -> RANDOM.nextBoolean();
      case BYTE -> RANDOM.nextLong() >> 56;
      case SHORT -> RANDOM.nextLong() >> 48;
      case INT -> RANDOM.nextLong() >> 32 + RANDOM.nextInt(32);
      case LONG -> RANDOM.nextLong() >> RANDOM.nextInt(64);
      case FLOAT, DOUBLE -> RANDOM.nextInt(-9999, 9999) / 4.0;
      case DECIMAL -> {
        int digits = RANDOM.nextInt(type.getPrecision() + 1);
        BigInteger zeros = BigInteger.TEN.pow(RANDOM.nextInt(type.getPrecision() - digits + 1));
        BigInteger limit = BigInteger.TEN.pow(digits);
        BigInteger size = RANDOM.nextInt(4) == 0 ? limit.subtract(BigInteger.ONE) : new BigInteger(140, RANDOM).mod(limit);
        yield new BigDecimal(size.multiply(RANDOM.nextBoolean() ? zeros : zeros.negate()), type.getScale());
      }
      case DATE -> LocalDate.ofEpochDay(RANDOM.nextInt(-719162, 2932896));
      case TIMESTAMP -> LocalDateTime.ofEpochSecond(RANDOM.nextLong(-62135596800L, 253402300799L),
          RANDOM.nextInt(1000) * (int) Math.pow(10, RANDOM.nextInt(7)), ZoneOffset.UTC);
      case STRING -> List.of("", "tea", "th\u00e9", "\u8336 ", "\ud83c\udf75").get(RANDOM.nextInt(5));
      case VARCHAR -> "it is th\u00e9 number " + RANDOM.nextInt(99999);
      case CHAR -> List.of("", "a", " b c", "\u00e9\u00e9\u00e9\u00e9\u00e9").get(RANDOM.nextInt(4));
      case BINARY -> HexFormat.of().parseHex("ff00c3".repeat(RANDOM.nextInt(3)));
      case LIST -> listOf(RANDOM.nextInt(3), i -> random(members.get(0), true));
      case MAP -> listOf(RANDOM.nextInt(3), i -> row("k" + i, random(members.get(1), true)));
      default -> listOf(members.size(), i -> random(members.get(i), true));
    };
  }

  /** As DuckDB's Node client shows it. */
  static String json(TypeDescription type, Object value) {
    if (value == null) return "null";
    List<TypeDescription> members = type.getChildren();
    List<?> items = value instanceof List<?> list ? list : null;
    return switch (type.getCategory()) {
      case BOOLEAN, BYTE, SHORT, INT, FLOAT, DOUBLE -> value.toString();
      case DECIMAL -> '"' + ((BigDecimal) value).toPlainString() + '"';
      case TIMESTAMP -> '"' + DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS").format((LocalDateTime) value)
          .replaceAll("\\.?0*$", "") + '"';
      case BINARY -> '"' + HexFormat.of().withPrefix("\\\\x").withUpperCase().formatHex((byte[]) value) + '"';
      case LIST -> listOf(items.size(), i -> json(members.get(0), items.get(i))).toString();
      case MAP -> listOf(items.size(), i -> json(
          TypeDescription.fromString("struct<key:string,value:" + members.get(1) + ">"), items.get(i))).toString();
      case STRUCT -> IntStream.range(0, items.size())
          .mapToObj(i -> '"' + type.getFieldNames().get(i) + "\":" + json(members.get(i), items.get(i)))
          .collect(Collectors.joining(",", "{", "}"));
      default -> "\"" + value + '"';
    };
  }

  /** Dates and times go by way of `java.sql`, as in Hive and Spark: the hybrid calendar, and the default zone. */
  static void put(ColumnVector vector, int at, Object value) {
    vector.ensureSize(at + 1, true);
    if (value == null) {
      vector.noNulls = false;
      vector.isNull[at] = true;
    } else if (vector instanceof LongColumnVector longs) {
      longs.vector[at] = value instanceof Boolean flag ? (flag ? 1 : 0)
          : value instanceof LocalDate day ? Math.round(java.sql.Date.valueOf(day).getTime() / 864e5)
          : ((Number) value).longValue();
    } else if (vector instanceof DoubleColumnVector doubles) {
      doubles.vector[at] = (Double) value;
    } else if (vector instanceof DecimalColumnVector decimals) {
      decimals.vector[at].set(HiveDecimal.create((BigDecimal) value));
    } else if (vector instanceof TimestampColumnVector times) {
      times.set(at, value instanceof Timestamp time ? time : Timestamp.valueOf((LocalDateTime) value));
    } else if (vector instanceof BytesColumnVector strings) {
      byte[] bytes = value instanceof String text ? text.getBytes(StandardCharsets.UTF_8) : (byte[]) value;
      strings.setRef(at, bytes, 0, bytes.length);
    } else if (vector instanceof StructColumnVector struct) {
      for (int i = 0; i < struct.fields.length; i++) put(struct.fields[i], at, ((List<?>) value).get(i));
    } else if (vector instanceof UnionColumnVector union) {
      union.tags[at] = (Integer) ((List<?>) value).get(0);
      put(union.fields[union.tags[at]], at, ((List<?>) value).get(1));
    } else if (vector instanceof MultiValuedColumnVector many) {
      many.offsets[at] = many.childCount;
      many.lengths[at] = ((List<?>) value).size();
      for (Object item : (List<?>) value) {
        if (many instanceof MapColumnVector map) {
          put(map.keys, many.childCount, ((List<?>) item).get(0));
          put(map.values, many.childCount++, ((List<?>) item).get(1));
        } else {
          put(((ListColumnVector) many).child, many.childCount++, item);
        }
      }
    }
  }

  static void write(String name, TypeDescription type, List<Object> rows, int stripeRows,
      UnaryOperator<OrcFile.WriterOptions> more) throws Exception {
    Configuration settings = new Configuration();
    settings.set("orc.column.encoding.direct", type.getFieldNames().contains("long") ? "long" : "");
    if (name.equals("large")) settings.set("orc.dictionary.key.threshold", "1");
    OrcFile.WriterOptions options = OrcFile.writerOptions(settings).setSchema(type).overwrite(true)
        .fileSystem(FileSystem.getLocal(settings).getRaw()).compress(CompressionKind.ZLIB);
    try (Writer writer = OrcFile.createWriter(new Path(name + ".orc"), more.apply(options))) {
      for (int at = 0; at < rows.size(); at++) {
        if (at > 0 && at % stripeRows == 0) writer.writeIntermediateFooter();
        VectorizedRowBatch batch = type.createRowBatch(1);
        for (int i = 0; i < batch.numCols; i++) put(batch.cols[i], 0, ((List<?>) rows.get(at)).get(i));
        batch.size = 1;
        writer.addRowBatch(batch);
      }
    }
  }

  static void write(String name, String type, int stripeRows, List<Object> rows) throws Exception {
    write(name, TypeDescription.fromString(type), rows, stripeRows, options -> options);
  }

  static void types() throws Exception {
    TypeDescription type = TypeDescription.fromString(TYPES);
    List<Object> rows = listOf(100, id -> listOf(type.getChildren().size(),
        i -> i == 0 ? id : random(type.getChildren().get(i), true)));
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(java.nio.file.Path.of("types.json.gz")))) {
      out.write(listOf(rows.size(), i -> json(type, rows.get(i))).toString().getBytes(StandardCharsets.UTF_8));
    }
    // Chunks so small that values lie across their ends.
    for (String codec : List.of("none", "zlib", "snappy", "lzo", "lz4", "zstd")) {
      write("types-" + codec, type, rows, 70,
          options -> options.compress(CompressionKind.valueOf(codec.toUpperCase())).bufferSize(256).enforceBufferSize());
    }
    write("types-0.11", type, rows, 70, options -> options.version(OrcFile.Version.V_0_11));
  }

  /** For each width: noise, a rise, a fall, and small numbers with two large ones. Repeats end each run. */
  static void integers() throws Exception {
    List<Object> rows = new ArrayList<>();
    for (int width = 1; width <= 64; width++) {
      for (int shape = 0; shape < 4; shape++) {
        long sum = 0;
        for (int i = 1; i <= (shape == 3 ? 60 : 9); i++) {
          long noise = i * 0x9E3779B97F4A7C15L >>> 64 - width;
          sum += (noise >>> 4) + 1;
          long patched = (i % 29 == 0 ? noise >>> 2 : i * 5 % 7) - (1L << width / 2);
          rows.add(row(new long[] {noise - (1L << width - 1), sum, -sum, patched}[shape]));
        }
        for (int i = 0; i < 4; i++) rows.add(row(-1L << width - 1));
      }
    }
    TypeDescription type = TypeDescription.fromString("struct<n:bigint>");
    write("integers", type, rows, rows.size(), options -> options.encodingStrategy(OrcFile.EncodingStrategy.COMPRESSION));
  }

  /** More than a page and a row group hold. */
  static void large() throws Exception {
    TypeDescription type = TypeDescription.fromString("struct<id:bigint,few:string,many:string,long:string,list:array<int>>");
    write("large", type, listOf(130_000, id -> row(id, id % 8 == 0 ? null : "v" + id / 400,
        id < 62_000 ? Integer.toString(id, 2) : null,
        id % 100 == 1 && id < 1000 ? "x".repeat(1_000_000 + id) : null,
        id == 5 ? listOf(20_000, i -> i) : listOf(id % 2, i -> 7))), 130_000,
        options -> options.compress(CompressionKind.ZSTD).rowIndexStride(0));
  }

  static void zones() throws Exception {
    List<String> texts = List.of("0001-01-01 00:00:00", "1000-06-01 12:00:00.25", "1582-10-04 23:59:59", "1582-10-15 00:00:00",
        "1850-01-01 00:00:00.000001", "1899-12-30 12:00:00", "1900-06-01 01:02:03.5", "1969-12-31 12:00:00.75",
        "1988-07-01 00:00:00", "2021-03-14 01:59:59.999999", "2021-03-14 03:00:00", "2021-11-07 00:59:59",
        "2021-11-07 02:00:00", "2050-07-01 00:00:00", "9999-12-31 23:59:59.999999");
    for (String zone : List.of("America/Los_Angeles", "Asia/Shanghai", "Australia/Sydney", "GMT+05:30")) {
      TimeZone.setDefault(TimeZone.getTimeZone(zone));
      List<Object> rows = listOf(texts.size(),
          i -> row(texts.get(i), Timestamp.valueOf(texts.get(i)), new Timestamp(1_600_000_000_123L)));
      write("zone-" + zone.replaceAll(".*/|\\+.*", "").toLowerCase(),
          "struct<text:string,at:timestamp,moment:timestamp with local time zone>", 99, rows);
    }
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
  }

  static void marked() throws Exception {
    TypeDescription type = TypeDescription.fromString("struct<day:date,uuid:binary,list:array<int>,time:bigint>");
    for (int id = 1; id <= type.getMaximumId(); id++) type.findSubtype(id).setAttribute("iceberg.id", "" + 10 * id);
    type.findSubtype("uuid").setAttribute("iceberg.binary-type", "UUID");
    type.findSubtype("time").setAttribute("iceberg.long-type", "TIME");
    write("iceberg", type, row((Object) row(LocalDate.of(1000, 1, 1).toEpochDay(),
        HexFormat.of().parseHex("f79c3e09677c4bbda4793f349cb785e7"), row(1), 1)), 9, options -> options);

    type = TypeDescription.fromString("struct<id:int,either:uniontype<int,string>,deep:array<uniontype<int>>,"
        + "secret:string,keys:map<string,int>,broken:string,ntz:bigint>");
    type.findSubtype("ntz").setAttribute("spark.sql.catalyst.type", "timestamp_ntz");
    InMemoryKeystore keys = new InMemoryKeystore(RANDOM).addKey("key", EncryptionAlgorithm.AES_CTR_128, new byte[16]);
    write("awkward", type, row(row(1, null, null, "a", row((Object) row(null, 1)), new byte[] {(byte) 0xc3}, 1_500_000),
        row(2, null, null, "b", null, new byte[] {(byte) 0xa9}, null)), 9,
        options -> options.setKeyProvider(keys).encrypt("key:secret"));
  }

  /** A union's value is its tag and that variant's. More rows than a page holds. */
  static void unions() throws Exception {
    IntFunction<Object> union = n -> n % 5 == 4 ? null
        : row(n % 3, n % 7 == 0 ? null : row(n % 9, "v" + n % 2, row((Object) row(0, n % 2))).get(n % 3));
    String type = "uniontype<int,string,array<uniontype<int>>>";
    write("unions", "struct<id:int,one:" + type + ",many:array<" + type + ">>", 9000,
        listOf(9000, id -> row(id, union.apply(id), listOf(id % 3, at -> union.apply(id + at)))));
  }

  public static void main(String[] arguments) throws Exception {
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    types();
    integers();
    large();
    zones();
    marked();
    unions();
    write("statistics", "struct<x:double,text:string,flag:boolean>", 2, row(
        row(1.5, "a", true), row(2.5, "\u00e9", true),
        row(Double.NaN, null, false), row(7.0, null, false),
        row(3.0, "b".repeat(2000), null), row(Double.NaN, "c".repeat(2000), true)));
  }
}
