// A container's health check, since the image has no curl. It exits with 0 if the Thetis beside it is ready to serve.
const url = `http://127.0.0.1:${process.env.THETIS_HTTP_PORT ?? '8030'}/api/health`;

require('node:http')
  .get(url, (response) => {
    process.exitCode = response.statusCode === 200 ? 0 : 1;
    response.pipe(process.stdout);
  })
  .on('error', (error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
