import java.io.File;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hive.metastore.HiveMetaStore;
import org.apache.hadoop.hive.metastore.api.ThriftHiveMetastore;
import org.apache.thrift.server.TThreadPoolServer;
import org.apache.thrift.transport.TServerSocket;

/**
 * The handler of a Hive Metastore 2 or 3, whose own launcher listens on every address. Arguments: host, port, and
 * that version. Its settings are hive-site.xml on the class path.
 */
public final class LoopbackMetastore {
  private static final String PACKAGE = "org.apache.hadoop.hive.";

  private LoopbackMetastore() {}

  /** Runs until the process is stopped. By reflection, as the two versions differ in their signatures. */
  public static void main(String[] args) throws Exception {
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
      Class<?> locks = Class.forName(PACKAGE + "metastore.txn.TxnDbUtil");
      if (isVersion3) {
        locks.getMethod("prepDb", type).invoke(null, settings);
      } else {
        locks.getMethod("prepDb").invoke(null);
      }
    }
    Method create = HiveMetaStore.class.getDeclaredMethod("newRetryingHMSHandler", String.class, type, boolean.class);
    create.setAccessible(true);
    var handler = (ThriftHiveMetastore.Iface) create.invoke(null, "testbed", settings, false);
    var socket = new TServerSocket(new InetSocketAddress(args[0], Integer.parseInt(args[1])));
    new TThreadPoolServer(new TThreadPoolServer.Args(socket).processor(new ThriftHiveMetastore.Processor<>(handler)))
        .serve();
  }
}
