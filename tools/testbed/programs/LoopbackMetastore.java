import java.io.File;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hive.metastore.HiveMetaStore;
import org.apache.hadoop.hive.metastore.api.ThriftHiveMetastore;
import org.apache.thrift.server.TThreadPoolServer;
import org.apache.thrift.transport.TServerSocket;

/**
 * A Hive Metastore on one address: the launchers of versions 2 and 3 listen on all. Arguments: host, port, version,
 * and the script of version 4's locks. Its settings are hive-site.xml on the class path.
 */
public final class LoopbackMetastore {
  private static final String PACKAGE = "org.apache.hadoop.hive.";

  private LoopbackMetastore() {}

  /** Runs until the process is stopped. */
  public static void main(String[] args) throws Throwable {
    if (args[2].equals("4")) {
      startVersion4(args[1], Path.of(args[3]));
    } else {
      startOlder(args);
    }
  }

  /** Version 4 can be told its address, but its jar has no script for the tables of locks. */
  private static void startVersion4(String port, Path lockTables) throws Throwable {
    if (!new File("metastore_db").exists()) {
      try (Connection derby = DriverManager.getConnection("jdbc:derby:metastore_db;create=true")) {
        for (String statement : Files.readString(lockTables).strip().split(";")) {
          derby.createStatement().execute(statement);
        }
      }
    }
    HiveMetaStore.main(new String[] {"-p", port});
  }

  /** By reflection, as versions 2 and 3 differ in their signatures. */
  private static void startOlder(String[] args) throws Exception {
    Field remote = HiveMetaStore.class.getDeclaredField("isMetaStoreRemote");
    remote.setAccessible(true);
    remote.set(null, true);
    boolean isVersion3 = args[2].equals("3");
    Class<?> type = isVersion3 ? Configuration.class : Class.forName(PACKAGE + "conf.HiveConf");
    Object settings = isVersion3
        ? Class.forName(PACKAGE + "metastore.conf.MetastoreConf").getMethod("newMetastoreConf").invoke(null)
        : type.getConstructor().newInstance();
    if (!new File("metastore_db").exists()) {
      // The tables of locks, which Iceberg's commits take.
      Class.forName(PACKAGE + "metastore.txn.TxnDbUtil").getMethod("prepDb", type).invoke(null, settings);
    }
    Method create = HiveMetaStore.class.getDeclaredMethod("newRetryingHMSHandler", String.class, type, boolean.class);
    create.setAccessible(true);
    var handler = (ThriftHiveMetastore.Iface) create.invoke(null, "testbed", settings, false);
    var socket = new TServerSocket(new InetSocketAddress(args[0], Integer.parseInt(args[1])));
    new TThreadPoolServer(new TThreadPoolServer.Args(socket).processor(new ThriftHiveMetastore.Processor<>(handler)))
        .serve();
  }
}
