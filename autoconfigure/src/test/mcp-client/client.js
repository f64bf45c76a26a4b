// Calls two tools as an MCP host would, and prints each login and each answer.
// Usage: node client.js <sdk|client> <server URL>
const [npmPackage, server] = process.argv.slice(2)
const modules = npmPackage === 'sdk'
  ? ['sdk/client/index.js', 'sdk/client/auth.js', 'sdk/client/streamableHttp.js']
  : ['client']
const { Client, StreamableHTTPClientTransport, UnauthorizedError } =
  Object.assign({}, ...await Promise.all(modules.map(name => import(`@modelcontextprotocol/${name}`))))

const redirectUrl = 'http://127.0.0.1/callback' // Never called: the provider's redirect is read instead.
const saved = {}
const authProvider = {
  redirectUrl,
  clientMetadata: { client_name: 'Test agent', redirect_uris: [redirectUrl], token_endpoint_auth_method: 'none' },
  clientInformation: () => saved.client,
  saveClientInformation: client => { saved.client = client },
  tokens: () => saved.tokens,
  saveTokens: tokens => { saved.tokens = tokens },
  codeVerifier: () => saved.verifier,
  saveCodeVerifier: verifier => { saved.verifier = verifier },
  discoveryState: () => saved.discovery,
  saveDiscoveryState: discovery => { saved.discovery = discovery },
  async redirectToAuthorization (url) {
    console.log(`login for ${url.searchParams.get('scope') ?? 'no scope'}`)
    const response = await fetch(url, { redirect: 'manual' })
    saved.callback = new URL(response.headers.get('location')).searchParams
  }
}

let client, transport

function connect () {
  client = new Client({ name: 'test', version: '1' })
  transport = new StreamableHTTPClientTransport(new URL(server), { authProvider })
  return client.connect(transport)
}

// The client throws when it has sent its user to log in. The host then finishes the login and tries again.
async function withLogin (action) {
  try {
    return await action()
  } catch (error) {
    if (!(error instanceof UnauthorizedError)) throw error
    await transport.finishAuth(npmPackage === 'sdk' ? saved.callback.get('code') : saved.callback)
    return action()
  }
}

await withLogin(connect)
for (const call of [{ name: 'me' }, { name: 'write', arguments: { text: 'milk' } }]) {
  const result = await withLogin(() => client.callTool(call))
  console.log(result.content[0].text)
}
await client.close()
