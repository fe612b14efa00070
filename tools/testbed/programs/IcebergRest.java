import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.jdbc.JdbcCatalog;
import org.apache.iceberg.rest.RESTCatalogAdapter;
import org.apache.iceberg.rest.RESTCatalogServlet;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.servlet.ServletContextHandler;
import org.eclipse.jetty.servlet.ServletHolder;

/**
 * Iceberg's own REST servlet over a JDBC catalog, on two ports: one is open, and one demands an OAuth token.
 * Arguments: host, the open port, the other port, CLIENT:SECRET, then the catalog's properties as NAME=VALUE.
 */
public final class IcebergRest extends RESTCatalogServlet {
  private final Set<String> bearers = ConcurrentHashMap.newKeySet();
  private final int guardedPort;
  private final String credential;

  private IcebergRest(Catalog catalog, int guardedPort, String credential) {
    super(new RESTCatalogAdapter(catalog));
    this.guardedPort = guardedPort;
    this.credential = credential;
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException, jakarta.servlet.ServletException {
    request.setCharacterEncoding("UTF-8");
    response.setCharacterEncoding("UTF-8");
    if (request.getLocalPort() != guardedPort || bearers.contains(String.valueOf(request.getHeader("Authorization")))) {
      super.service(request, response);
    } else if (request.getRequestURI().equals("/v1/oauth/tokens")) {
      grant(request, response);
    } else {
      answer(response, 401, "{'error': {'message': 'No valid token', 'type': 'NotAuthorizedException', 'code': 401}}");
    }
  }

  private void grant(HttpServletRequest request, HttpServletResponse response) throws IOException {
    String basic = "Basic " + Base64.getEncoder().encodeToString(credential.getBytes(StandardCharsets.UTF_8));
    String inForm = request.getParameter("client_id") + ":" + request.getParameter("client_secret");
    if (!"client_credentials".equals(request.getParameter("grant_type"))) {
      answer(response, 400, "{'error': 'unsupported_grant_type'}");
    } else if (credential.equals(inForm) || basic.equals(request.getHeader("Authorization"))) {
      String token = UUID.randomUUID().toString();
      bearers.add("Bearer " + token);
      answer(response, 200, "{'access_token': '" + token + "', 'token_type': 'bearer', 'expires_in': 3600}");
    } else {
      answer(response, 401, "{'error': 'invalid_client', 'error_description': 'Unknown client or wrong secret'}");
    }
  }

  private static void answer(HttpServletResponse response, int status, String json) throws IOException {
    response.setStatus(status);
    response.setContentType("application/json");
    response.getWriter().write(json.replace('\'', '"'));
  }

  /** Runs until the process is stopped. */
  public static void main(String[] args) throws Exception {
    Map<String, String> properties = new HashMap<>();
    for (int i = 4; i < args.length; i++) {
      String[] pair = args[i].split("=", 2);
      properties.put(pair[0], pair[1]);
    }
    Configuration hadoop = new Configuration();
    properties.forEach(hadoop::set);
    JdbcCatalog catalog = new JdbcCatalog() {
      /** In its namespace's location, as other catalogs have it. */
      @Override
      protected String defaultWarehouseLocation(TableIdentifier table) {
        String folder = loadNamespaceMetadata(table.namespace()).get("location");
        return folder == null ? super.defaultWarehouseLocation(table) : folder + "/" + table.name();
      }
    };
    catalog.setConf(hadoop);
    catalog.initialize("testbed", properties);

    Server server = new Server();
    for (String port : new String[] {args[1], args[2]}) {
      ServerConnector connector = new ServerConnector(server);
      connector.setHost(args[0]);
      connector.setPort(Integer.parseInt(port));
      server.addConnector(connector);
    }
    ServletContextHandler context = new ServletContextHandler();
    context.addServlet(new ServletHolder(new IcebergRest(catalog, Integer.parseInt(args[2]), args[3])), "/*");
    server.setHandler(context);
    server.start();
    server.join();
  }
}
